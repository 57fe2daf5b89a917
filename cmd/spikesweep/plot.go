package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spikesweep/internal/message"
	"spikesweep/internal/output/column"
	"spikesweep/internal/output/folder"
	"spikesweep/internal/output/results"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/stoppable"
	"spikesweep/sweep"
)

type plotRequest struct {
	plotspec.Spec
	where, overlays, panels []string
	out                     string
}

func (a *app) plotCommand() *cobra.Command {
	var r plotRequest
	cmd := &cobra.Command{
		Use:   "plot DIR",
		Short: "Draw the plots of a folder of results again, or others",
		Long: `Plot reads only the tables. With no flag that describes a plot it draws the sweep's
own again; otherwise it draws the one that the flags describe.`,
		Example: `  spikesweep plot results/fig3 --format pdf
  spikesweep plot results/fig3 --x rate_hz --y cv --by tau_ms --log x
  spikesweep plot results/fig3 --kind isi_histogram --where tau_ms=15 --where target_mean_isi_ms=5,100
  spikesweep plot results/grid --kind heatmap --x drive_mv --y tau_ms --z cv
  spikesweep plot results/steps --kind raster --y drive
  spikesweep plot results/steps --kind trace --panel v,threshold --panel w
  spikesweep plot results/fig3 --overlay results/my_cells`,
		Args:              takes("one folder of results", 1, 1),
		ValidArgsFunction: completeDir,
		RunE: func(cmd *cobra.Command, args []string) error {
			described := false
			cmd.Flags().Visit(func(f *pflag.Flag) {
				described = described || !slices.Contains([]string{"format", "out", "overlay"}, f.Name)
			})
			return a.plot(cmd.Context(), args[0], r, described)
		},
	}
	flags := cmd.Flags()
	kinds := figure.Kinds().Names()
	choiceFlag(cmd, &r.Kind, "kind", "what to draw (default "+kinds[0]+")", kinds...)
	choiceFlag(cmd, &r.Format, "format", "format of the file (default png)", plotspec.Formats...)
	flags.StringVar(&r.X, "x", "", "`column` of the horizontal axis")
	flags.StringVar(&r.Y, "y", "", "`column` of the vertical axis; a raster then has a band of trials at each value")
	flags.StringVar(&r.Z, "z", "", "`column` that colours a heat map")
	flags.StringSliceVar(&r.By, "by", nil, "`columns` that tell curves apart (default the sweep's axes)")
	flags.StringArrayVar(&r.where, "where", nil, "keep the rows with `COLUMN=VALUE[,VALUE]`; may be repeated")
	panelFlag(cmd, &r.panels)
	flags.StringVar(&r.Log, "log", "", "logarithmic `axes`: x, y, xy, and z for a heat map")
	flags.Float64SliceVar(&r.XRange, "x-range", nil, "ends of the horizontal axis, as `LOW,HIGH`")
	flags.Float64SliceVar(&r.YRange, "y-range", nil, "ends of the vertical axis, as `LOW,HIGH`")
	flags.Lookup("x-range").DefValue, flags.Lookup("y-range").DefValue = "", ""
	flags.StringVar(&r.Title, "title", "", "`text` above the plot")
	flags.StringVar(&r.Name, "name", "", "`stem` of the file (default from what is drawn)")
	flags.StringArrayVar(&r.overlays, "overlay", nil, "lay the results in this `folder`, such as recordings, over the curves, PSTH, histogram, spectrum or correlogram")
	outFlag(cmd, &r.out, "DIR")
	flags.Lookup("out").Usage = "`folder` to write to (default DIR)"
	return cmd
}

func (a *app) plot(ctx context.Context, path string, r plotRequest, described bool) error {
	dir, err := results.Open(path)
	if err != nil {
		return err
	}
	overlays := make([]*results.Dir, len(r.overlays))
	for i, path := range r.overlays {
		overlays[i], err = results.Open(path)
		if err != nil {
			return err
		}
	}
	plots, err := r.plots(dir, described)
	if err != nil {
		return err
	}
	if r.out == "" {
		r.out = path
	}
	f, err := folder.Open(r.out)
	if err != nil {
		return err
	}
	writing := results.Writing{PlotsOf: path}
	for i, p := range plots {
		if from := f.Origin(p.File()); described && r.Name == "" && from != "" && from != folder.Kept {
			plots[i].Name += "_custom" // that name is the sweep's own plot
		}
		writing.Files = append(writing.Files, plots[i].File())
	}
	f, err = results.Guard(r.out, writing)
	if err != nil {
		return err
	}
	var files []string
	var failures []error
	for _, p := range plots {
		data, err := stoppable.Do(ctx, func() ([]byte, error) { return figure.Draw(dir, p, overlays...) })
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			failure := message.Input("%s was not drawn: %w", p.File(), err)
			// An overlay that suits a sweep's curves need not have its other measures.
			if len(overlays) > 0 && p.Kind != plotspec.XY && slices.ContainsFunc(plots, func(p plotspec.Spec) bool { return p.Kind == plotspec.XY }) {
				a.warn(failure.Error())
			} else {
				failures = append(failures, failure)
			}
			continue
		}
		origin := folder.Kept
		if !described && r.out == path && len(overlays) == 0 { // it goes stale with the tables
			origin = folder.Digest(dir.Sweep)
		}
		if err := f.Write(origin, p.File(), data); err != nil {
			return err
		}
		files = append(files, p.File())
	}
	if files != nil {
		a.listFiles(r.out, files)
	}
	return errors.Join(failures...)
}

// plots returns the plot that the flags describe, or else the sweep's own.
func (r plotRequest) plots(dir *results.Dir, described bool) (plots []plotspec.Spec, err error) {
	if described {
		plots = make([]plotspec.Spec, 1)
		plots[0], err = r.described(dir)
	} else {
		plots, err = sweep.StoredPlots(dir.Sweep, dir.Columns)
		for i := range plots {
			plots[i].Format = cmp.Or(r.Format, plots[i].Format)
		}
	}
	if err != nil || len(r.overlays) == 0 {
		return plots, err
	}
	plots = slices.DeleteFunc(plots, func(p plotspec.Spec) bool { return !figure.Kinds().Named(p.Kind).TakesOverlays })
	if len(plots) == 0 {
		return nil, message.Input("--overlay needs a plot of one column against another, or of the kind psth, isi_histogram, spectrum or correlogram; give --x and --y, or --kind")
	}
	for i := range plots {
		if r.Name == "" {
			plots[i].Name += "_overlay"
		}
	}
	return plots, nil
}

func (r plotRequest) described(dir *results.Dir) (plotspec.Spec, error) {
	var problems []error
	report := func(key, problem string) {
		flag := strings.NewReplacer("_", "-", "panels", "panel").Replace(key)
		problems = append(problems, message.Input("--%s: %s", flag, problem))
	}
	r.Where = map[string][]any{}
	for _, condition := range r.where {
		name, list, ok := strings.Cut(condition, "=")
		if !ok {
			report("where", "write COLUMN=VALUE, as in tau_ms=15")
			continue
		}
		isText := slices.Contains(dir.Columns, column.Column{Name: name, Kind: column.Text})
		r.Where[name] = append(r.Where[name], list) // a name may hold commas
		for text := range strings.SplitSeq(list, ",") {
			var value any = text
			if number, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && !isText {
				value = number
			}
			r.Where[name] = append(r.Where[name], value)
		}
	}
	r.Panels = splitPanels(r.panels)
	r.Cases = sweep.StoredCases(dir.Sweep)
	r.Complete(figure.Kinds(), dir.Columns, report)
	return r.Spec, errors.Join(problems...)
}
