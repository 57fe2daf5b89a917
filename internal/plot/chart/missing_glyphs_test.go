package chart

import (
	"fmt"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
)

func TestNoCharacterVanishes(t *testing.T) {
	for text, want := range map[string]string{"τ²": "τ² 100 0;", "s⁻": "s 100 0;− 65 33;", "Vₘ": "V 100 0;m 65 -15;", "猫": "□ 100 0;"} {
		var canvas recorder.Canvas
		standIns{&canvas}.FillString(font.DefaultCache.Lookup(sans(100), 100), vg.Point{}, text)
		got := ""
		for _, action := range canvas.Actions {
			drawn := action.(*recorder.FillString)
			got += fmt.Sprintf("%s %.0f %.0f;", drawn.String, drawn.Size, drawn.Point.Y)
		}
		if got != want {
			t.Errorf("%s is drawn as %q, and should be as %q", text, got, want)
		}
	}
}
