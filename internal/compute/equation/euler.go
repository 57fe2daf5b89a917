package equation

// euler is the method of Euler and Maruyama: the drift is as it is at the start of the step.
type euler struct{}

func (m euler) move(s *step) *scope { return s.predictAndCorrect(m) }

// predict's guess serves only Stratonovich's noise.
func (euler) predict(s *step, by *increments) *scope {
	guess, _ := s.guess(*by)
	return guess
}

func (euler) correct(_ *step, first increments, _ *scope) []value { return first.drift }

func (euler) integrate(s *step, rateHz func(view) value) value {
	return rateHz(s.view(s.start, atStart)).Times(s.cell.StepMS / msPerSecond)
}

func (euler) restart(*compiler) {}
func (euler) order() float64    { return 1 }
