package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/table"
	"spikesweep/internal/plot/chart"
)

// A profile is one row of the summary, drawn as a whole curve.
type profile struct {
	row   int
	style chart.Series
	data  table.Frame
}

// column returns one of the profile's table, or NaNs if it has no such numbers.
func (p profile) column(name string) []float64 {
	if s := p.data.Get(name); s != nil && s.Numbers != nil {
		return s.Numbers
	}
	return slices.Repeat([]float64{math.NaN()}, p.data.Len())
}

// mostProfiles is how many curves can be read in one chart.
const mostProfiles = 200

// profiles styles each row, and loads its part of the declared table, if there is one.
func (v *view) profiles() (all []profile, err error) {
	if err := v.keepMeasured(); err != nil {
		return nil, err
	}
	if len(v.rows) > mostProfiles {
		return nil, fmt.Errorf("each of %d rows would be a curve, and more than %d cannot be read; choose some with \"where\"", len(v.rows), mostProfiles)
	}
	return v.loadProfiles()
}

// keepMeasured drops the rows that the declared table has nothing of, so that they get no colour. If that is all, it drops none.
func (v *view) keepMeasured() error {
	if v.declared.table == "" || len(v.rows) == 1 {
		return nil
	}
	has, err := v.dir.Points(v.declared.table)
	ids := v.summary.Get(column.Point)
	if rows := slices.DeleteFunc(slices.Clone(v.rows), func(row int) bool { return !has[ids.Text(row)] }); len(rows) > 0 {
		v.rows = rows
	}
	return err
}

// loadProfiles is profiles for any number of rows.
func (v *view) loadProfiles() (all []profile, err error) {
	by := v.spec.By
	if by == nil {
		by = v.identifying()
	}
	groups, err := v.groups(by)
	if err != nil {
		return nil, err
	}
	ids := v.summary.Get(column.Point)
	var data map[string]table.Frame
	if v.declared.table != "" {
		data, err = v.dir.Rows(v.declared.table, v.pointIDs()...)
		if err != nil {
			return nil, err
		}
	}
	for _, g := range groups {
		for _, row := range g.rows {
			if rows := data[ids.Text(row)]; rows != nil || v.declared.table == "" {
				style := g.style
				if doubt := v.doubt(row); doubt != "" {
					style.Dash = chart.Dotted
					style.Shape = crossShape
					style.Label = strings.TrimSpace(style.Label + " (" + doubt + ")")
				}
				all = append(all, profile{row, style, rows})
				g.style.Label = "" // the group has its entry in the legend
			}
		}
	}
	if all == nil {
		return nil, errors.New("none of its rows is in the table " + v.declared.table + "; they did not ask for it, or had too few intervals")
	}
	return all, nil
}

// pointIDs returns those of the rows, by which other tables know them.
func (v *view) pointIDs() (ids []string) {
	for _, row := range v.rows {
		ids = append(ids, v.summary.Get(column.Point).Text(row))
	}
	return ids
}

// variables returns those of some profiles, in their order.
func variables(profiles []profile) (names []string) {
	for _, p := range profiles {
		for row := range p.data.Len() {
			if name := p.data.Get(column.Variable).Text(row); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// having returns the rows of a profile that have a text in a column. They follow one another.
func (p profile) having(name, text string) profile {
	names := p.data.Get(name)
	start := 0
	for start < p.data.Len() && names.Text(start) != text {
		start++
	}
	end := start
	for end < p.data.Len() && names.Text(end) == text {
		end++
	}
	p.data = p.data.Slice(start, end)
	return p
}
