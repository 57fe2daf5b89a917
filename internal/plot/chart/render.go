package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The usual size of a chart without its legend: two fit across a page.
const (
	panelWidth  = 4.8 * vg.Inch
	panelHeight = 3.9 * vg.Inch
	// squatHeight is the part of panelHeight that a squat chart has.
	squatHeight = 0.55
	// screenDPI keeps a PNG sharp on a dense screen, and printDPI one whose size is given.
	screenDPI, printDPI = 200, 300
	// leastRoom is the part of the usual width and height that leaves room for more than the labels.
	leastRoom = 0.4
)

// A Page is the file that charts are drawn in.
type Page struct {
	// Format is "png", "svg", "pdf" or Data.
	Format string
	// SizeMM is nil, or the width and height of the whole.
	SizeMM []float64
	// FontPt, if not 0, is the size of the axes' labels. All other type, the lines and the markers keep their ratio to it.
	FontPt float64
}

// Render draws charts in a grid with so many columns.
func Render(page Page, columns int, charts ...*Chart) (data []byte, err error) {
	if page.Format == Data {
		return asData(columns, charts)
	}
	defer func() {
		if problem := recover(); problem != nil { // gonum/plot reports by panicking
			err = fmt.Errorf("cannot draw it: %v", problem)
		}
	}()
	var side vg.Length
	for _, c := range charts {
		side = max(side, c.sideWidth())
	}
	grid := draw.Tiles{Cols: columns, Rows: (len(charts) + columns - 1) / columns}
	// The charts are drawn with the usual type on a canvas of this size, which is then magnified.
	zoom := vg.Length(cmp.Or(page.FontPt, float64(titleFont))) / titleFont
	size := vg.Point{X: vg.Length(grid.Cols) * (panelWidth/zoom + side), Y: vg.Length(grid.Rows) * charts[0].usualHeight() / zoom}
	if page.SizeMM != nil {
		size = vg.Point{X: vg.Length(page.SizeMM[0]), Y: vg.Length(page.SizeMM[1])}.Scale(vg.Millimeter / zoom)
	}
	canvas, write := page.newCanvas(size, zoom)
	if page.Format != "svg" { // whose viewer finds other fonts
		canvas = standIns{canvas}
	}
	for i, c := range charts {
		cell := grid.At(draw.NewCanvas(canvas, size.X, size.Y), i%columns, i/columns)
		if least := c.leastSize(side); (page.SizeMM != nil || page.FontPt != 0) && (cell.Size().X < least.X || cell.Size().Y < least.Y) {
			mm := least.Scale(zoom / vg.Millimeter)
			return nil, fmt.Errorf("with type of %.3g pt it needs %.0f by %.0f mm; raise size_mm, or lower font_pt",
				zoom*titleFont, math.Ceil(float64(mm.X)*float64(grid.Cols)), math.Ceil(float64(mm.Y)*float64(grid.Rows)))
		}
		c.draw(cell, side)
	}
	var out bytes.Buffer
	err = write(&out)
	return out.Bytes(), err
}

func (c *Chart) usualHeight() vg.Length {
	if c.Squat {
		return squatHeight * panelHeight
	}
	return panelHeight
}

// leastSize has room for the axes, and for every key of the legend.
func (c *Chart) leastSize(side vg.Length) vg.Point {
	return vg.Point{X: leastRoom*panelWidth + side, Y: max(leastRoom*panelHeight, vg.Length(len(c.keys()))*keyPitch+2*margin)}
}

func (p Page) newCanvas(size vg.Point, zoom vg.Length) (vg.Canvas, func(io.Writer) error) {
	var vector vg.CanvasWriterTo
	switch whole := size.Scale(zoom); p.Format {
	case "svg":
		vector = vgsvg.New(whole.X, whole.Y)
	case "pdf":
		vector = outlined{vgpdf.New(whole.X, whole.Y)}
	default:
		dpi := vg.Length(screenDPI)
		if p.SizeMM != nil {
			dpi = printDPI
		}
		raster := vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(int(math.Ceil(float64(dpi*zoom)))))
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		return raster, func(w io.Writer) error { return encoder.Encode(w, raster.Image()) }
	}
	if zoom != 1 {
		vector.Scale(float64(zoom), float64(zoom))
	}
	return vector, func(w io.Writer) error {
		_, err := vector.WriteTo(w)
		return err
	}
}
