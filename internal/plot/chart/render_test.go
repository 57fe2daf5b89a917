package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"testing"
)

func TestPanelsFillTheGridInReadingOrder(t *testing.T) {
	colours := []color.NRGBA{red, blue, Grey, Black}
	var charts []*Chart
	for _, colour := range colours {
		charts = append(charts, &Chart{Tiles: []Tile{{X: [2]float64{0, 1}, Y: [2]float64{0, 1}, Colour: colour}}})
	}
	data, err := Render("png", 2, charts...)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	quarter := picture.Bounds().Size().Div(4)
	for i, want := range colours {
		middle := picture.At(quarter.X*(1+i%2*2), quarter.Y*(1+i/2*2))
		if got := color.NRGBAModel.Convert(middle); got != want {
			t.Errorf("panel %d is %v, want %v", i, got, want)
		}
	}
}
