package equation

// euler is the method of Euler and Maruyama: the drift is as it is at the start of the step.
type euler struct{}

// predict's guess serves only Stratonovich's noise.
func (euler) predict(s *step, by *increments) *scope {
	guess, _ := s.guess(*by)
	return guess
}

func (euler) correct(_ *step, first increments, _ *scope) []value { return first.drift }

func (euler) integrate(s *step, rateHz func(*scope) value) value {
	return rateHz(s.justInside(s.start, atStart)).Times(s.cell.StepMS / msPerSecond)
}

func (euler) order() float64 { return 1 }
