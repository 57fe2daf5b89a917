package equation

import "spikesweep/internal/kernel"

// A register is the number of a row. Each is written by one instruction, or is an input or a constant.
type register int

type instruction struct {
	op        kernel.Op
	args      [3]register
	constants [4]float64
	dst       register
}

// A program is straight-line code over rows.
type program struct {
	code      []instruction
	registers int
	constants map[register]float64
}

// prune drops the instructions on which none of the outputs depends.
func (p *program) prune(outputs ...register) {
	needed := make([]bool, p.registers)
	for _, r := range outputs {
		needed[r] = true
	}
	kept := len(p.code)
	for i := len(p.code) - 1; i >= 0; i-- {
		if in := p.code[i]; needed[in.dst] {
			needed[in.args[0]], needed[in.args[1]], needed[in.args[2]] = true, true, true
			kept--
			p.code[kept] = in
		}
	}
	p.code = p.code[kept:]
}

// A machine runs a program on some lanes.
type machine struct {
	*program
	kernels kernel.Set
	lanes   int
	rows    []*kernel.Row
}

func (p *program) machine(kernels kernel.Set, lanes int) *machine {
	m, memory := &machine{p, kernels, lanes, make([]*kernel.Row, p.registers)}, make([]kernel.Row, p.registers)
	for r := range m.rows {
		m.rows[r] = &memory[r]
	}
	for r, value := range p.constants {
		m.fill(r, value)
	}
	return m
}

func (m *machine) fill(r register, value float64) {
	row := m.rows[r][:m.lanes]
	for i := range row {
		row[i] = value
	}
}

func (m *machine) run() {
	for i := range m.code {
		in := &m.code[i]
		m.kernels.Apply(in.op, m.rows[in.dst], m.rows[in.args[0]], m.rows[in.args[1]], m.rows[in.args[2]], &in.constants, m.lanes)
	}
}
