package kernel

const hasNEON = true

//go:noescape
func wordsNEON(state *[4]uint64, dst []uint64)

//go:noescape
func invertNEON(t *[7][8]float32, dst []float32, beyond []uint64)

//go:noescape
func relaxNEON(x, z []float32, decay, limit float32, reached []byte)

//go:noescape
func recoverNEON(r *[64]float32, lanes int, z []float32, atOnce bool) (steps int, fired uint64)

//go:noescape
func integrateNEON(c *[64]float64, lanes int, input []float32, logU []float64) (steps int, fired uint64)

//go:noescape
func oscillateNEON(o *[64]float32, lanes int, phase, input, jitter []float32, series *[6]float32)

//go:noescape
func noiseNEON(state *uint64, dst *float32, rows int, c *series) (longest float32)
