package chart

import (
	"encoding/json"
	"fmt"
	"image/color"
	"math"
	"strconv"
)

// Data is the format in which charts are described as JSON, for the Python package to draw with matplotlib.
const Data = "json"

type object = map[string]any

// numbers are written with null for what JSON has no number for.
type numbers []float64

func (all numbers) MarshalJSON() ([]byte, error) {
	text := []byte("[")
	for i, x := range all {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, x, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}

func asData(columns int, charts []*Chart) ([]byte, error) {
	var all []object
	for _, c := range charts {
		all = append(all, c.asData())
	}
	return json.Marshal(object{"columns": columns, "charts": all})
}

func (c *Chart) asData() object {
	xs, ys := c.extents()
	series, keys, tiles := []object{}, []object{}, []object{}
	for _, s := range c.layers() {
		series = append(series, s.asData())
	}
	for _, s := range c.Keys {
		keys = append(keys, s.asData())
	}
	for _, t := range c.Tiles {
		tiles = append(tiles, object{"x": numbers(t.X[:]), "y": numbers(t.Y[:]), "colour": hex(t.Colour)})
	}
	data := object{"title": c.Title, "note": c.Note, "empty": c.Empty, "series": series, "keys": keys, "tiles": tiles, "scale": nil,
		"x": c.X.asData(xs, c.Tiles != nil), "y": c.Y.asData(ys, c.Tiles != nil)}
	if c.Scale != nil {
		data["scale"] = c.Scale.axis.asData(extent{}, true)
	}
	return data
}

func (a Axis) asData(data extent, tight bool) object {
	low, high := a.ends(data, tight)
	ticks := []any{}
	if a.TicksAt != nil {
		for _, tick := range a.Ticks(low, high) {
			ticks = append(ticks, []any{tick.Value, tick.Label})
		}
	}
	return object{"label": a.Label, "log": a.Log, "range": numbers{low, high}, "whole": a.Whole, "marks_zero": a.MarksZero, "ticks": ticks}
}

func (s Series) asData() object {
	return object{"label": s.Label, "x": numbers(s.X), "y": numbers(s.Y), "x_err": numbers(s.XErr), "y_err": numbers(s.YErr),
		"colour": hex(s.Colour), "marker": s.Marker, "shape": s.Shape % Shapes, "line": s.Line, "dashes": s.stroke().Dashes,
		"fill": s.Fill, "band": s.Band, "ticks": s.Ticks, "log_ticks": s.LogTicks}
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x%02x", c.R, c.G, c.B, c.A) }
