package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"spikesweep/internal/compute/expression"
	"spikesweep/internal/point"
	"spikesweep/models"
)

// checkCells asks the model about every point of a case, and reports each kind of
// objection once, unless it is to a value that only stands in.
func (r *reader) checkCells(v *point.Case, ofCase *node, points int, standIns []string) {
	place := func(keys ...string) *node { return r.placeOf(ofCase, keys...) }
	reported := map[*node]bool{}
	for i := range points {
		known := len(r.problems)
		err := r.checkCell(v.Point(i), place)
		if mistake, ok := errors.AsType[*expression.Mistake](err); ok {
			r.fail(&node{Line: mistake.Line, Path: mistake.Path}, "%s", mistake.Problem)
		} else if err != nil {
			r.fail(place(mentioned(v.Model, err.Error())...), "%v", err)
		}
		if len(r.problems) > known {
			last := r.problems[known]
			at := place(last.Path[strings.LastIndex(last.Path, ".")+1:])
			if reported[at] || slices.ContainsFunc(standIns, func(name string) bool { return strings.Contains(last.Message, name) }) {
				r.problems = r.problems[:known]
			}
			reported[at] = true
		}
	}
}

// checkCell returns the model's objection to a point. If it has none, the cell is held against what is measured.
func (r *reader) checkCell(p point.Point, place func(keys ...string) *node) error {
	cell, err := p.FirstCell()
	if cell.Warning != "" {
		addOnce(&r.sweep.Warnings, cell.Warning)
	}
	if err == nil && cell.Sample == nil && p.Own {
		return fmt.Errorf("model %q returned a Cell without Sample", p.Model.Name)
	}
	if err == nil {
		r.checkMeasure(p, cell, place)
	}
	return err
}

// placeOf returns the first of some keys that a case or the sweep sets, or else the nearest thing.
func (r *reader) placeOf(ofCase *node, keys ...string) *node {
	for _, key := range keys {
		for _, table := range []*node{ofCase, r.root} {
			if n := firstOf(table.Get("params").Get(key), table.Get("measure").Get(key), table.Get("trials").Get(key)); n != nil {
				return n
			}
		}
	}
	return firstOf(ofCase, r.root.Get("params"), r.root)
}

// mentioned returns the parameters that a message names, in its order.
func mentioned(m *models.Model, message string) []string {
	names := slices.DeleteFunc(paramNames(m), func(name string) bool { return !strings.Contains(message, name) })
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(strings.Index(message, a), strings.Index(message, b)) })
	return names
}
