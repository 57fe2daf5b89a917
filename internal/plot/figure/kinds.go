package figure

import (
	"fmt"

	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/plotspec"
)

// kinds lists the kinds of plot, the default first. Help, the schema and a sweep's default plots follow its order.
var kinds = []kind{
	xyPlot{},
	isiHistogram{},
	countHistogram{},
	spectrum{},
	correlogram{},
	heatmap{},
	hazard{},
	fano{},
	cycleHistogram{},
	stateHistogram{},
	trace{},
	psth{},
	raster{},
	stateCourse{},
	triggeredAverage{},
	transfer{},
}

// A kind is one kind of plot.
type kind interface {
	declare() declaration
	// draw fills in the view's chart, or makes its panels. The error says why there is nothing to draw.
	draw(v *view) error
}

// A declaration is all that is known of a kind, but for how to draw it.
type declaration struct {
	rules plotspec.Kind
	// table holds the profiles of the rows. It is "" if the summary has all that is drawn.
	table string
	// moreColumns, if not nil, returns the columns of the summary that are read beyond those that the plot names.
	moreColumns func(*results.Dir) []string
	// biasedByCensoring puts a censored row in doubt, whichever columns the plot names.
	biasedByCensoring bool
}

// Kinds returns the rules of every kind of plot that Draw can draw.
func Kinds() (all plotspec.Kinds) {
	for _, k := range kinds {
		rules := k.declare().rules
		_, rules.TakesOverlays = k.(overlaid)
		all = append(all, rules)
	}
	return all
}

func kindNamed(name string) (kind, error) {
	for _, k := range kinds {
		if k.declare().rules.Name == name {
			return k, nil
		}
	}
	return nil, fmt.Errorf("there is no plot of kind %q", name)
}
