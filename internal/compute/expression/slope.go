package expression

import "slices"

// Slope returns the derivative of an expression by a name, if the expression is linear in that name.
// The expression may be nil.
func (e *Expr) Slope(name string) (slope *Expr, linear bool) {
	slope = e.slope(name, map[*Expr]*Expr{})
	return slope, slope != nil
}

// slope returns nil for an expression that is not linear. ofBodies has those of the defined names so far.
func (e *Expr) slope(name string, ofBodies map[*Expr]*Expr) *Expr {
	switch {
	case !e.Mentions(name):
		return Number(0)
	case e.body != nil:
		if _, known := ofBodies[e.body]; !known {
			ofBodies[e.body] = define("slope of "+e.name+" by "+name, e.body.slope(name, ofBodies))
		}
		return ofBodies[e.body]
	case e.op == nil:
		return Number(1)
	}
	for _, group := range e.op.linearIn {
		if e.mentionsOnlyIn(group, name) {
			args := slices.Clone(e.args)
			for _, i := range group {
				args[i] = args[i].slope(name, ofBodies)
			}
			return e.withArgs(args)
		}
	}
	return nil
}

func (e *Expr) mentionsOnlyIn(group []int, name string) bool {
	for i, arg := range e.args {
		if arg.Mentions(name) && !slices.Contains(group, i) {
			return false
		}
	}
	return true
}

// withArgs returns the same operation on other arguments, or nil if one of them is.
func (e *Expr) withArgs(args []*Expr) *Expr {
	if slices.Contains(args, nil) {
		return nil
	}
	changed := &Expr{op: e.op, args: args, source: e.source, at: e.at}
	for _, arg := range args {
		changed.mention(arg)
	}
	return changed
}

// define returns a name for an expression, so that a scope compiles it once. That of nil is nil.
func define(name string, body *Expr) *Expr {
	if body == nil {
		return nil
	}
	return &Expr{name: name, body: body, mentions: body.mentions, source: body.source}
}
