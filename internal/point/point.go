package point

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"spikesweep/internal/compute/lanes"
	"spikesweep/internal/compute/native"
	"spikesweep/internal/compute/random"
	"spikesweep/internal/output/column"
	"spikesweep/internal/stats"
	"spikesweep/internal/version"
	"spikesweep/models"
)

// A Point is everything that one row of the summary depends on.
type Point struct {
	Seed      int64
	Case      string
	Replicate int
	Model     *models.Model
	// Own says that the model is a Go program's.
	Own bool
	// Params has every parameter and helper, but for the one to solve for and those that follow it.
	Params   models.Values
	Formulas Formulas
	Solve    *Goal
	Effort
	Measure stats.Options
	// StepMeant and SameNoise are as in Case.
	StepMeant, SameNoise bool

	// lockedTo is the parameter that lock_hz names, or "".
	lockedTo string
	// carried are as in Grid, and line is the point's place in them.
	carried []Series
	line    int
}

// A Goal asks for the value of Param at which the cell fires as a target column says.
type Goal struct {
	Param, Column string
	Value         float64
}

// MeanMS returns the mean interval that is wanted.
func (g Goal) MeanMS() float64 {
	if g.Column == column.TargetRate {
		return 1000 / g.Value
	}
	return g.Value
}

// With returns the point with its goal replaced by a value of the parameter.
func (p Point) With(solved float64) Point {
	p = p.WithValues(models.Values{p.Solve.Param: solved + 0})
	p.Solve = nil
	return p
}

// WithValues returns the point that the sweep would have with other values of some parameters. Its formulas follow them.
func (p Point) WithValues(values models.Values) Point {
	p.Params = maps.Clone(p.Params)
	maps.Copy(p.Params, values)
	p.follow()
	return p
}

// follow works out what depends on the parameters.
func (p *Point) follow() {
	p.Formulas.apply(p.Params)
	if p.lockedTo != "" {
		hz, _ := p.Params[p.lockedTo].(float64)
		p.Measure = p.Measure.With(stats.LockHz.Key, hz)
	}
}

// MaxISI is the parameter that every model has.
var MaxISI = models.Param{Name: "max_isi_ms", Unit: "ms", Default: lanes.DefaultMaxMS, Domain: models.Positive,
	Doc: "an interval that lasts longer is censored"}

// FindParam returns the declaration of a parameter, or nil.
func FindParam(m *models.Model, name string) *models.Param {
	for i := range m.Params {
		if m.Params[i].Name == name {
			return &m.Params[i]
		}
	}
	return nil
}

// MaxMS returns the longest interval that is not censored.
func (p Point) MaxMS() float64 { return p.Params.Float(MaxISI.Name) }

// Param returns the declaration of a parameter or a helper.
func (p Point) Param(name string) models.Param { return *declared(p.Model, p.Formulas, name) }

func declared(m *models.Model, f Formulas, name string) *models.Param {
	if slices.Contains(f.Helpers, name) {
		return &models.Param{Name: name}
	}
	return FindParam(m, name)
}

// Cell returns the cell of a point that has no goal. If its step is yet to be chosen, that is
// at the longest that the model accepts.
func (p Point) Cell() (cell models.Cell, err error) {
	if !p.AutoStep() {
		values, err := p.Formulas.forModel(p.Params)
		if err != nil {
			return cell, err
		}
		return p.Model.New(values)
	}
	for _, step := range p.Ladder() {
		if cell, err = p.WithStep(step).Cell(); err == nil {
			break
		}
	}
	return cell, err
}

// Native returns what one of the point's cells offers beyond the public interface.
func (p Point) Native(cell models.Cell) native.Cell {
	if cell.Native != nil && !p.Own {
		return *cell.Native
	}
	return native.Cell{}
}

// FirstCell returns the point's cell, or if it has a goal the one that the search starts from.
func (p Point) FirstCell() (cell models.Cell, err error) {
	if p.Solve == nil {
		return p.Cell()
	}
	_, cell, err = p.Start()
	return cell, err
}

// StateNames returns all that can be looked at in the point's cell, and the variables among that. A cell that is refused has none.
func (p Point) StateNames() (all, variables []string) {
	cell, err := p.FirstCell()
	if probe := p.Native(cell).Probe; err == nil && probe != nil {
		return probe().Names()
	}
	return nil, nil
}

// Start returns a value of the parameter to solve for that the model accepts, as near
// its typical value as it can. The error is the model's objection to the typical one.
func (p Point) Start() (value float64, cell models.Cell, err error) {
	param := p.Param(p.Solve.Param)
	typical, _ := param.Default.(float64)
	if param.Typical != 0 {
		typical = param.Typical
	} else if typical == 0 || math.IsInf(typical, 0) {
		typical = 1
	}
	for power := range 25 {
		scaled := typical * math.Pow10((power+1)/2*(1-2*(power%2))) // times 1, 0.1, 10, 0.01...
		for _, value := range []float64{scaled, -scaled} {
			if !param.Domain.Allows(value) {
				continue
			}
			cell, objection := p.With(value).Cell()
			if objection == nil {
				return value, cell, nil
			}
			if err == nil {
				err = objection
			}
		}
	}
	return 0, cell, err
}

// Labels returns the columns of the summary that say what was run.
func (p Point) Labels() map[string]any {
	all := map[string]any{
		column.Point: p.ID(), column.Case: p.Case, column.Model: p.Model.Name, column.Replicate: float64(p.Replicate),
		column.CountWindow: stats.CountWindowMS.Of(p.Measure), column.CountStart: stats.CountStart.Of(p.Measure),
	}
	if p.Measure.Trials() {
		all[column.CountWindow], all[column.CountStart] = stats.TrialDurationMS.Of(p.Measure), nil
	}
	for _, s := range p.carried {
		all[s.Name] = s.Values[p.line]
	}
	maps.Copy(all, p.Params)
	if p.AutoStep() {
		delete(all, StepParam)
	}
	if p.Solve != nil {
		all[p.Solve.Column] = p.Solve.Value
	}
	return all
}

// A Hash names something by its content.
type Hash [16]byte

func hash(text []byte) Hash {
	sum := sha256.Sum256(text)
	return Hash(sum[:])
}

// appendSetting spells a key and its value so that no two lists of them read alike.
func appendSetting(text []byte, name string, value any) []byte {
	text = append(append(text, name...), '=')
	switch v := value.(type) {
	case float64:
		text = strconv.AppendFloat(text, v, 'g', -1, 64)
	case string:
		text = strconv.AppendQuote(text, v)
	default:
		text = fmt.Append(text, v)
	}
	return append(text, '\n')
}

// Noise returns what the random streams are keyed on.
func (p Point) Noise() []byte {
	if p.SameNoise {
		return appendSetting(p.appendModel([]byte(random.SharedKey)), "replicate", p.Replicate)
	}
	return p.Identity()
}

func (p Point) appendModel(text []byte) []byte {
	text = appendSetting(text, "seed", p.Seed)
	text = appendSetting(text, "model", p.Model.Name)
	return appendSetting(text, "version", p.Model.Version)
}

// Identity spells the seed, the model, the parameters and the replicate. Parameters at their
// default are left out, so that a model can gain one without changing anyone's numbers.
func (p Point) Identity() []byte {
	text := p.appendModel(make([]byte, 0, 512))
	if p.SameNoise {
		text = appendSetting(text, "same_noise", true)
	}
	names := make([]string, 0, len(p.Params))
	for _, param := range p.Model.Params {
		if value, set := p.Params[param.Name]; set && value != param.Default {
			names = append(names, param.Name)
		}
	}
	slices.Sort(names)
	for _, name := range names {
		text = appendSetting(text, "params."+name, p.Params[name])
	}
	if p.Solve != nil {
		text = appendSetting(text, "solve."+p.Solve.Param+"."+p.Solve.Column, p.Solve.Value)
		text = p.Formulas.appendOpen(text, p.Params)
	}
	return appendSetting(text, "replicate", p.Replicate)
}

// ID is the point column. It starts with a letter, so that no reader takes it for a number.
func (p Point) ID() string {
	id := hash(appendSetting(p.Formulas.appendHelpers(p.Identity(), p.Params), "case", p.Case))
	return "p" + hex.EncodeToString(id[:10])
}

var measureKeys = stats.Keys()

// Key names the point's results: a saved result is reused only under the same key.
// Settings at their default are left out, as in Identity.
func (p Point) Key() Hash {
	text := appendSetting(p.Identity(), "streams", version.Streams)
	text = appendSetting(text, "intervals", p.Intervals)
	text = appendSetting(text, "precision", p.Precision)
	for _, key := range measureKeys {
		if value, set := p.Measure[key.Name]; set {
			text = appendSetting(text, "measure."+key.Name, value)
		}
	}
	return hash(text)
}
