package chart

import (
	"bytes"
	"encoding/json"
	"image/color"
	"image/png"
	"math"
	"strings"
	"testing"
)

func TestPanelsFillTheGridInReadingOrder(t *testing.T) {
	colours := []color.NRGBA{red, blue, Grey, Black}
	var charts []*Chart
	for _, colour := range colours {
		charts = append(charts, &Chart{Tiles: []Tile{{X: [2]float64{0, 1}, Y: [2]float64{0, 1}, Colour: colour}}})
	}
	data, err := Render(Page{Format: "png"}, 2, charts...)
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

func TestAPageHasTheSizeThatIsAskedFor(t *testing.T) {
	c := &Chart{Series: []Series{{X: values{0, 1}, Y: values{0, 1}, Line: 1, Colour: red}}}
	data, err := Render(Page{Format: "svg", SizeMM: values{50.8, 76.2}, FontPt: 5.5}, 1, c)
	if err != nil || !bytes.Contains(data, []byte(`width="144pt" height="216pt"`)) || !bytes.Contains(data, []byte("scale(0.5,0.5)")) {
		t.Errorf("got %.400s, %v", data, err)
	}
	data, err = Render(Page{Format: "png", SizeMM: values{50.8, 76.2}, FontPt: 5.5}, 1, c)
	if size, _ := png.DecodeConfig(bytes.NewReader(data)); err != nil || size.Width != 2*printDPI || size.Height != 3*printDPI {
		t.Errorf("got %+v, %v", size, err)
	}
	if _, err := Render(Page{Format: "pdf", SizeMM: values{30, 30}}, 1, c); err == nil || !strings.Contains(err.Error(), "needs 49 by 40 mm") {
		t.Errorf("got %v", err)
	}
}

func TestChartsAsData(t *testing.T) {
	data, err := Render(Page{Format: Data}, 1, &Chart{Series: []Series{{X: values{1, 2}, Y: values{0.5, math.NaN()}, Colour: Black}}})
	if err != nil || !json.Valid(data) || !bytes.Contains(data, []byte(`"y":[0.5,null]`)) {
		t.Errorf("got %s, %v", data, err)
	}
}
