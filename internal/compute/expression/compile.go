package expression

import "maps"

// A Scope gives each name, and each draw, its value.
type Scope struct {
	values map[string]Value
	draws  map[*Expr]Value
	// bodies and levels have those of the defined names that have been compiled in it.
	bodies, levels map[string]Value
}

// NewScope returns a scope in which every name is 0.
func NewScope() *Scope {
	return (&Scope{values: map[string]Value{}, draws: map[*Expr]Value{}}).Fork()
}

// Fork returns a scope whose names may be set anew, before anything is compiled in it. The draws are shared.
func (s *Scope) Fork() *Scope {
	return &Scope{values: maps.Clone(s.values), draws: s.draws, bodies: map[string]Value{}, levels: map[string]Value{}}
}

// Get returns the value of a name.
func (s *Scope) Get(name string) Value { return s.values[name] }

// Has reports whether a name has been set.
func (s *Scope) Has(name string) bool {
	_, has := s.values[name]
	return has
}

// Set gives a name a value.
func (s *Scope) Set(name string, v Value) { s.values[name] = v }

// SetDraw gives a draw a value.
func (s *Scope) SetDraw(draw *Expr, v Value) { s.draws[draw] = v }

// Evaluate returns the number that an expression is, in a scope of constants. That of nil is 0.
func (s *Scope) Evaluate(e *Expr) float64 { return new(Compiler).Compile(e, s).constant }

// Compile returns the value of an expression. That of nil is 0.
func (c *Compiler) Compile(e *Expr, names *Scope) Value {
	switch {
	case e == nil:
		return zero
	case e.body != nil:
		if _, known := names.bodies[e.name]; !known {
			names.bodies[e.name] = c.Compile(e.body, names)
		}
		return names.bodies[e.name]
	case e.name != "":
		return names.values[e.name]
	case e.op == nil:
		return Constant(e.number)
	case e.isDraw():
		return names.draws[e]
	case e.op == division && e.args[1].op == exprel: // the usual form of a gate's rate
		return c.overExprel(c.Compile(e.args[0], names), c.Compile(e.args[1].args[0], names))
	}
	return e.op.compile(c, each(e.args, names, c.Compile))
}

// Level returns the level of a condition. One that has no smooth level, as a == b, gets ±1/2.
func (c *Compiler) Level(e *Expr, names *Scope) Value {
	switch {
	case e.body != nil:
		if _, known := names.levels[e.name]; !known {
			names.levels[e.name] = c.Level(e.body, names)
		}
		return names.levels[e.name]
	case e.op.level == nil:
		return c.Compile(e, names).Minus(Constant(0.5))
	case e.op.takesConditions:
		return e.op.level(c, each(e.args, names, c.Level))
	}
	return e.op.level(c, each(e.args, names, c.Compile))
}

func each(args []*Expr, names *Scope, compile func(*Expr, *Scope) Value) []Value {
	values := make([]Value, len(args))
	for i, arg := range args {
		values[i] = compile(arg, names)
	}
	return values
}
