//go:build !arm64

package kernel

const hasNEON = false

func wordsNEON(*[4]uint64, []uint64) { panic("no NEON") }

func invertNEON(*[7][8]float32, []float32, []uint64) { panic("no NEON") }

func relaxNEON(_, _ []float32, _, _ float32, _ []byte) { panic("no NEON") }

func recoverNEON(*[64]float32, int, []float32, bool) (int, uint64) { panic("no NEON") }

func integrateNEON(*[64]float64, int, []float32, []float64) (int, uint64) { panic("no NEON") }

func oscillateNEON(_ *[64]float32, _ int, _, _, _ []float32, _ *[6]float32) { panic("no NEON") }

func noiseNEON(*uint64, *float32, int, *series) float32 { panic("no NEON") }
