package chart

import (
	"bytes"
	"fmt"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The size of a chart without its legend: two fit across a page.
const (
	panelWidth  = 4.8 * vg.Inch
	panelHeight = 3.9 * vg.Inch
	// squatHeight is the part of panelHeight that a squat chart has.
	squatHeight = 0.55
	// dpi keeps a PNG sharp on a dense screen.
	dpi = 200
)

// Render draws charts in a grid with so many columns, as "png", "svg" or "pdf".
func Render(format string, columns int, charts ...*Chart) (data []byte, err error) {
	defer func() {
		if problem := recover(); problem != nil { // gonum/plot reports by panicking
			err = fmt.Errorf("cannot draw it: %v", problem)
		}
	}()
	var side vg.Length
	for _, c := range charts {
		side = max(side, c.sideWidth())
	}
	rows := (len(charts) + columns - 1) / columns
	height := panelHeight
	if charts[0].Squat {
		height *= squatHeight
	}
	canvas, write := newCanvas(format, vg.Length(columns)*(panelWidth+side), vg.Length(rows)*height)
	grid := draw.Tiles{Cols: columns, Rows: rows}
	for i, c := range charts {
		c.draw(grid.At(draw.New(canvas), i%columns, i/columns), side)
	}
	var out bytes.Buffer
	err = write(&out)
	return out.Bytes(), err
}

func newCanvas(format string, width, height vg.Length) (vg.CanvasSizer, func(io.Writer) error) {
	var vector vg.CanvasWriterTo
	switch format {
	case "svg":
		vector = vgsvg.New(width, height)
	case "pdf":
		vector = outlined{vgpdf.New(width, height)}
	default:
		raster := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		return raster, func(w io.Writer) error { return encoder.Encode(w, raster.Image()) }
	}
	return vector, func(w io.Writer) error {
		_, err := vector.WriteTo(w)
		return err
	}
}
