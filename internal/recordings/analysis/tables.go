package analysis

import (
	"math"
	"slices"
	"strings"

	"spikesweep/internal/output/column"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/output/table"
	"spikesweep/internal/recordings/fit"
)

func fitsTable(params []string) column.Table {
	t := column.Table{Name: results.Fits}
	for _, name := range []string{column.Point, column.Case, column.Model, column.Status, "on_bound"} {
		t.Columns = append(t.Columns, column.Column{Name: name, Kind: column.Text})
	}
	t.Columns = append(t.Columns, column.Column{Name: "rank", Kind: column.Int}, column.Column{Name: "parameters", Kind: column.Int})
	for _, name := range []string{"log_likelihood", "aic", "delta_aic", "bic", "ks_distance", "fit_mean_isi_ms", "fit_cv"} {
		t.Columns = append(t.Columns, column.Column{Name: name})
	}
	for _, name := range params {
		t.Columns = append(t.Columns, column.Column{Name: name}, column.Column{Name: column.SE(name)})
	}
	return t
}

func (r *Report) tables(o Options) []column.Table {
	if o.ofTrials() {
		return results.Standard(r.columns, withTrials(o.Measure, 1))
	}
	tables := append(results.Standard(r.columns, o.Measure), results.Groups, results.Rate)
	_, params := fit.Names()
	if r.Regression != nil {
		tables = append(tables, results.Regression)
	}
	if o.Fit {
		tables = append(tables, fitsTable(params), results.FitHistogram)
	}
	return tables
}

func (r *Report) writeTables(f *folder.Folder, origin string, o Options) error {
	_, params := fit.Names()
	set, err := results.Create(f, o.Format, origin, r.tables(o), results.Metadata{})
	if err != nil {
		return err
	}
	defer set.Abandon()
	for _, c := range r.Cells {
		set.Add(c.Row)
		w := set.Writer(results.Groups.Name)
		for _, g := range c.groups {
			w.Text(c.point())
			w.Numbers(g.mean.n, g.mean.mean(), g.mean.se(), g.sd.mean(), g.sd.se())
		}
		w = set.Writer(results.Rate.Name)
		for i, rate := range c.rates {
			w.Text(c.point())
			w.Numbers(float64(i)*c.rateBinS, float64(i+1)*c.rateBinS, rate)
		}
		for rank := range c.Fits {
			c.writeFit(set.Writer(results.Fits), rank, params)
			c.writeFitHistogram(set.Writer(results.FitHistogram.Name), c.Fits[rank])
		}
	}
	if line := r.Regression; line != nil {
		set.Writer(results.Regression.Name).Numbers(float64(line.Cells), line.Slope, line.SlopeSE, line.Intercept, line.InterceptSE, line.R)
	}
	files, err := set.Commit()
	r.Files = append(files, r.Files...)
	return err
}

func (c *Cell) writeFit(w *table.Writer, index int, params []string) {
	f := c.Fits[index]
	for _, text := range []string{c.point(), c.Name, f.Family, f.Status, strings.Join(f.Bound, " ")} {
		w.Text(text)
	}
	rank, count := float64(index+1), float64(len(f.Params))
	if f.Params == nil {
		rank, count = math.NaN(), math.NaN()
	}
	w.Numbers(rank, count, f.LogLikelihood, f.AIC, f.AIC-c.Fits[0].AIC, f.BIC, f.Distance, f.MeanMS, f.CV)
	for _, name := range params {
		if i := slices.IndexFunc(f.Params, func(p fit.Param) bool { return p.Name == name }); i >= 0 {
			w.Numbers(f.Params[i].Value, f.Params[i].SE)
		} else {
			w.Numbers(math.NaN(), math.NaN())
		}
	}
}

// writeFitHistogram gives the fit's share of the histogram's bins, and of those before
// them. A bin of rounded intervals holds those up to half a step below its edges.
func (c *Cell) writeFitHistogram(w *table.Writer, f fit.Fit) {
	const about = 2000 // rows
	h := c.Histogram()
	edges, half := c.Measure.Edges(), c.ResolutionMS/2
	for bin := max(h.First-about/2, min(h.First, 0)); f.Below != nil && bin < h.End(); {
		low := edges(bin)
		bin += 1 + max(bin-h.First, 0)/about*4 // a long tail needs no detail
		high := edges(bin)
		w.Text(c.point())
		w.Text(f.Family)
		w.Numbers(low, high, max(f.Below(high-half)-f.Below(low-half), 0))
	}
}
