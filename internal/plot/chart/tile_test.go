package chart

import "testing"

func TestATileLiesBetweenItsEdges(t *testing.T) {
	c := tenByHundred()
	c.Tiles = []Tile{{X: [2]float64{1, 4}, Y: [2]float64{50, 70}, Colour: red}}
	record(c).expectOutline(t, red, place{0.1, 0.5}, place{0.1, 0.7}, place{0.4, 0.5}, place{0.4, 0.7})
}
