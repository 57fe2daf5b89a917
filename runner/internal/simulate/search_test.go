package simulate

import (
	"reflect"
	"testing"

	"spikesweep/internal/compute/kernel"
	"spikesweep/sweep"
)

func TestANotedPilotIsNotRunAgain(t *testing.T) {
	const text = "model = 'integrate_fire'\nparams = { drive_per_ms = 0.05, noise_per_sqrt_ms = 0.1, osc_amplitude_per_ms = 0.1, crossing = 'continuous', dt_ms = 'auto' }"
	s, err := sweep.Parse("f", []byte(text), sweep.Options{})
	if err != nil {
		t.Fatal(err)
	}
	search, notes, plans := new(Search), [2]int{}, [2]*Plan{}
	for i := range plans {
		w := NewWorker(kernel.Choose(false))
		w.Noting(search, func() error { notes[i]++; return nil })
		if plans[i], err = w.Prepare(t.Context(), s.Grid().Point(0), 0); err != nil {
			t.Fatal(err)
		}
	}
	if notes[0] < 2 || notes[1] > 0 || plans[0].settings.StretchMS != plans[1].settings.StretchMS || !reflect.DeepEqual(plans[0].step, plans[1].step) {
		t.Errorf("it noted %v, and planned %v and %v", notes, plans[0].step, plans[1].step)
	}
}
