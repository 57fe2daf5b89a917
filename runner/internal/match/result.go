package match

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"spikesweep/internal/stats"
)

// The statuses of a match, beside those that the matched cell's row may pass on.
const (
	PoorFit       = "poor_fit"
	NotIdentified = "not_identified"
	NotConverged  = "not_converged"
	OnBound       = "on_bound"
	OutOfReach    = "out_of_reach"
	NoData        = "no_data"
)

// A Result is the best values of the unknowns. A number that is not known is NaN.
type Result struct {
	Status  string
	Caveats []string
	// Values and Errors have one for each unknown. Values is nil if there was no search.
	Values, Errors []float64
	// Fitted has one for each point.
	Fitted                 []Fitted
	ChiSquare, PValue, RMS float64
}

// A Fitted is the model at one point.
type Fitted struct {
	// Values and Errors have one for each column. The errors are those of the simulation.
	Values, Errors []float64
	// PointErrors are those that the point was taken to have.
	PointErrors []float64
	// DriveError is known only if the point was matched by itself.
	Drive, DriveError float64
}

// Unmatched returns the result of a point for which there was no search.
func Unmatched(status, caveat string) Result {
	return Result{Status: status, Caveats: []string{caveat}, ChiSquare: math.NaN(), PValue: math.NaN(), RMS: math.NaN()}
}

// poorChance is that of a chi-square below which the model is rejected.
const poorChance = 0.001

func chance(chiSquare float64, freedom int) float64 {
	return distuv.ChiSquared{K: float64(max(freedom, 1))}.Survival(chiSquare)
}

func (f *fit) describe(d descent) Result {
	k := len(f.unknowns)
	if d.slopes == nil { // which is as if nothing had any effect
		d.slopes = &slopes{jacobian: mat.NewDense(len(f.misses(d.here)), k, nil), blind: make([][]float64, k)}
	}
	b := f.bowlAt(d.here, d.slopes, fine)
	left := difference(f.misses(d.here), mat.Col(nil, 0, product(d.slopes.jacobian, mat.NewVecDense(k, d.step))))
	r := Result{ChiSquare: b.costAfter(d.step), PValue: math.NaN(), RMS: floats.Norm(left, 2) / math.Sqrt(float64(len(left)))}
	for i, u := range f.moved(d.here.u, d.step) {
		r.Values = append(r.Values, f.unknowns[i].value(u))
	}
	freedom := len(left) - k + len(d.slopes.blind) + len(f.atBounds(r.Values))
	scatter := f.scatter(d.here, r.ChiSquare, freedom)
	var covariance mat.Dense
	_ = covariance.Inverse(b.normal(0)) // a poor condition shows in the errors
	if d.slopes.blind != nil || !f.byScatter && !f.hasAnyError(d.here) {
		scatter = math.NaN()
	}
	shared := b.weights.ofMisses(slices.Repeat([]float64{f.sharedError}, len(left)))
	shifts := product(product(&covariance, b.jacobian.T()), mat.NewVecDense(len(shared), shared))
	for j, unknown := range f.unknowns {
		r.Errors = append(r.Errors, unknown.slope(r.Values[j])*math.Hypot(math.Sqrt(scatter*covariance.At(j, j)), shifts.At(j, 0)))
	}
	r.Fitted = f.fitted(d, left)
	if len(f.cells) == 1 && f.cells[0].drive != nil && f.cells[0].drive.ofUnknowns != nil && !f.byScatter {
		r.Fitted[0].DriveError = math.Sqrt(scatter) * f.driveError(d.here, b, &covariance, r.Fitted[0].Drive)
	}
	isPoor := !f.byScatter && chance(r.ChiSquare, freedom) < poorChance
	if f.hasErrors() && (freedom > 0 || isPoor) {
		r.PValue = chance(r.ChiSquare, freedom)
	}
	if !f.hasErrors() {
		r.ChiSquare = math.NaN()
	}
	covariance.Scale(scatter, &covariance)
	f.judge(&r, d, isPoor, &covariance)
	return r
}

// scatter is the factor of the variances. They grow where the misses are more than the errors explain.
func (f *fit) scatter(here place, chiSquare float64, freedom int) float64 {
	if freedom <= 0 {
		return f.leastScatter(here)
	}
	seen := chiSquare / float64(freedom)
	if f.byScatter {
		seen *= math.Pow(distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}.Quantile(0.975)/stats.Z95, 2)
	}
	return max(seen, f.leastScatter(here))
}

// hasAnyError is false for points without errors that are matched by theory.
func (f *fit) hasAnyError(here place) bool {
	return f.hasErrors() || slices.Max(f.noise(here, fine, 0)) > 0
}

func (f *fit) atBounds(values []float64) (names []string) {
	for i, k := range f.unknowns {
		if values[i] == k.Low || values[i] == k.High {
			names = append(names, k.Name)
		}
	}
	return names
}

// fitted takes the misses that are left after the last step.
func (f *fit) fitted(d descent, left []float64) (all []Fitted) {
	for i, c := range f.cells {
		l, n := d.here.looks[i], len(c.matched(c.Values))
		at := Fitted{Values: slices.Clone(c.Values), Errors: l.Errors, Drive: math.NaN(), DriveError: math.NaN()}
		for j, se := range c.pointErrors() {
			at.PointErrors = append(at.PointErrors, cmp.Or(se*c.yardsticks[j].unit(c.Values[j]), c.Errors[j]))
		}
		for j, miss := range left[i*n:][:n] {
			c.matched(at.Values)[j] = c.yardsticks[len(c.Values)-n+j].value(miss)
		}
		if c.drive != nil {
			at.Drive = c.drive.value(l.drive)
		}
		if c.drive != nil && c.drive.ofUnknowns != nil {
			at.Drive = c.drive.value(c.drive.exactly(l) + floats.Dot(c.drive.ofUnknowns, d.step))
		}
		all = append(all, at)
	}
	return all
}

// driveError returns that of the only cell, whose drive follows both its goal and the unknowns.
func (f *fit) driveError(here place, b bowl, covariance *mat.Dense, value float64) float64 {
	c := f.cells[0]
	ofUnknowns := mat.NewDense(1, len(f.unknowns), c.drive.ofUnknowns)
	ofMisses := product(product(product(ofUnknowns, covariance), b.jacobian.T()), b.weights[0])
	slope := mat.NewVecDense(len(c.Values), append([]float64{1 / c.drive.ofGoal}, mat.Row(nil, 0, ofMisses)...))
	se := math.Sqrt(mat.Inner(slope, c.covariance(here.looks[0], 0), slope))
	if c.drive.byFactors {
		return se * value
	}
	return se
}

// judge gives the gravest of the statuses that hold, and the caveats of all.
func (f *fit) judge(r *Result, d descent, isPoor bool, covariance *mat.Dense) {
	doubt := func(status, format string, args ...any) {
		if r.Status == "" {
			r.Status = status
		}
		r.Caveats = append(r.Caveats, fmt.Sprintf(format, args...))
	}
	if !d.converged {
		doubt(NotConverged, "the search did not settle; start from other values, or raise intervals")
	}
	if isPoor {
		doubt(PoorFit, "the model misses the points by more than their errors; the parameters' errors are widened for that; other first guesses may do better")
	}
	if loose := f.loose(d.slopes, covariance); loose != nil {
		doubt(NotIdentified, "these columns can hardly tell %s from other values; fix a parameter, or add columns or points that depend on them", strings.Join(loose, " and "))
	}
	if f.byScatter && r.Status == NotIdentified {
		doubt("", "the points lack errors, so their scatter about the model stands in, and a poor fit looks the same; give each column its _se, or a column intervals")
	}
	if held := f.atBounds(r.Values); held != nil {
		doubt(OnBound, "%s came to the end of its range, and the best value may lie beyond; if that makes sense, give it a wider one", strings.Join(held, " and "))
	}
	if !f.byScatter && !f.hasErrors() {
		doubt("", "the points lack errors, so those of the parameters leave them out; give each column its _se, or a column intervals")
	}
	if i := slices.IndexFunc(d.here.looks, look.isInDoubt); i >= 0 {
		status := d.here.looks[i].Status
		doubt(strings.TrimPrefix(status, stats.OK), "of the matched cell: %s", d.here.looks[i].Caveat)
	}
	if r.Status == "" {
		r.Status = stats.OK
	}
}

func (l look) isInDoubt() bool {
	return l.Status != "" && l.Status != stats.OK || strings.Contains(l.Caveat, stats.StepTrouble)
}

// loose returns the unknowns that the points hardly fix: those that move in a direction in which
// nothing changes, and those whose error is so large that a straight line cannot be trusted over it.
func (f *fit) loose(s *slopes, covariance *mat.Dense) (names []string) {
	const (
		leastPart = 0.2 // of such a direction
		// The greatest errors, in units of the coordinates: alone, and along a valley.
		mostError, mostInValley, valley = 1, 0.5, 0.98
	)
	for j, k := range f.unknowns {
		se := math.Sqrt(covariance.At(j, j))
		isLoose := se > mostError || slices.ContainsFunc(s.blind, func(direction []float64) bool {
			return direction == nil || math.Abs(direction[j]) >= leastPart*floats.Norm(direction, math.Inf(1))
		})
		for i := range f.unknowns {
			other := math.Sqrt(covariance.At(i, i))
			isLoose = isLoose || i != j && max(se, other) > mostInValley && math.Abs(covariance.At(i, j)) > valley*se*other
		}
		if isLoose {
			names = append(names, k.Name)
		}
	}
	return names
}
