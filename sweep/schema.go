package sweep

import (
	"strings"

	"spikesweep/internal/compute/equation"
	"spikesweep/internal/output/column"
	"spikesweep/internal/plot/figure"
	"spikesweep/internal/plot/plotspec"
	"spikesweep/internal/point"
	"spikesweep/internal/stats"
	"spikesweep/models"
)

type object = map[string]any

func is(kind string) object         { return object{"type": kind} }
func either(kinds ...object) object { return object{"anyOf": kinds} }
func listOf(item object) object     { return object{"type": "array", "items": item} }
func oneOrList(item object) object  { return either(item, listOf(item)) }
func namesTo(value object) object   { return object{"type": "object", "additionalProperties": value} }
func among(choices []string) object { return object{"enum": choices} }
func definition(name string) object { return object{"$ref": "#/definitions/" + name} }

// tableOf has some keys and no others. One that known lacks may hold anything.
func tableOf(keys []string, known map[string]object) object {
	properties := object{}
	for _, key := range keys {
		if properties[key] = known[key]; known[key] == nil {
			properties[key] = object{}
		}
	}
	return object{"type": "object", "properties": properties, "additionalProperties": false}
}

// Schema returns the JSON Schema of a sweep file, in draft 7.
func Schema() map[string]any {
	number, text, all := is("number"), is("string"), Models()
	count, pair := object{"type": "number", "minimum": 1}, listOf(number)
	span := tableOf([]string{"from", "to", "step", "count", "scale"}, map[string]object{"from": number, "to": number, "step": number, "count": count, "scale": among([]string{"linear", "log"})})
	var names []string
	var ofModels []object
	for _, m := range all {
		names, ofModels = append(names, m.Name), append(ofModels, paramsSchema(withLimit(m)))
	}
	ofPlot := map[string]object{"name": text, "kind": among(figure.Kinds().Names()), "format": among(plotspec.Formats), "title": text,
		"x": text, "y": text, "z": text, "by": oneOrList(text), "where": is("object"), "log": text, "x_range": pair, "y_range": pair, "panels": listOf(oneOrList(text)),
		"x_label": text, "y_label": text, "labels": namesTo(text), "size_mm": pair, "font_pt": number, "note": is("boolean")}
	keys := map[string]object{
		"name": text, "model": among(names), "seed": {"type": "number", "minimum": 0}, "intervals": {"type": "number", "minimum": 0}, "replicates": count, "precision": number,
		"points": either(text, namesTo(listOf(either(text, number)))), "carry": oneOrList(text), "same_noise": is("boolean"),
		"zip": listOf(oneOrList(text)), "params": namesTo(either(definition("axis"), definition(formulaKey), oneOrList(either(text, number)))), "sample": is("object"),
		"measure": definition("measure"), "trials": definition("trials"), "equations": definition("equations"),
		"solve":   tableOf([]string{"param", column.Mean, column.Rate}, map[string]object{"param": text, column.Mean: definition("axis"), column.Rate: definition("axis")}),
		"figures": tableOf(lookKeys, ofPlot), "plot": listOf(tableOf(plotKeys, ofPlot)),
	}
	ofCase := tableOf(caseKeys, keys)
	ofCase["required"], ofCase["allOf"] = []string{"name"}, []object{definition("params")}
	keys["case"] = listOf(ofCase)
	root := tableOf(topKeys, keys)
	root["$schema"], root["title"] = "http://json-schema.org/draft-07/schema#", "A sweep of spikesweep"
	root["if"], root["else"] = object{"required": []string{"case"}}, definition("params") // with cases, a parameter may be of any of their models
	root["definitions"] = object{"axis": either(number, pair, span), formulaKey: tableOf([]string{formulaKey}, map[string]object{formulaKey: text}),
		"params":  object{"allOf": ofModels},
		"measure": optionsSchema(""), "trials": optionsSchema(stats.TrialsTable), "equations": equationsSchema()}
	return root
}

func withLimit(m models.Model) *models.Model {
	if point.FindParam(&m, point.MaxISI.Name) != nil {
		return &m
	}
	return withMaxISI(m)
}

// paramsSchema holds where a table names the model.
func paramsSchema(m *models.Model) object {
	known := map[string]object{}
	number := func(or ...object) object { return either(append(or, definition("axis"), definition(formulaKey))...) }
	for _, p := range m.Params {
		switch known[p.Name] = number(); {
		case p.Choices != nil && m.Name == equation.ModelName && p.Name == "crossing": // which may be the user's
			known[p.Name] = number(oneOrList(among(p.Choices)))
		case p.Choices != nil:
			known[p.Name] = oneOrList(among(p.Choices))
		case p.Name == point.StepParam && point.HasLimit(m):
			known[p.Name] = number(oneOrList(either(is("number"), among([]string{point.Auto}))))
		}
		known[p.Name]["description"] = p.Doc
	}
	params := tableOf(paramNames(m), known)
	params["additionalProperties"] = number()
	if m.Name != equation.ModelName { // whose other names can only be helpers of formulas
		params["if"] = namesTo(object{"not": object{"type": "object", "required": []string{formulaKey}}})
		params["then"] = tableOf(paramNames(m), nil)
	}
	return object{"if": object{"required": []string{"model"}, "properties": object{"model": object{"const": m.Name}}}, "then": object{"properties": object{"params": params}}}
}

func optionsSchema(prefix string) object {
	known := map[string]object{}
	for _, key := range stats.Keys() {
		value := object{"type": "number", "minimum": key.Low, "maximum": key.High}
		switch key.Default.(type) {
		case bool:
			value = is("boolean")
		case string:
			value = among(key.Choices)
		case stats.Names:
			value = oneOrList(is("string"))
		case stats.Numbers:
			value = definition("axis")
		case stats.Windows:
			value = namesTo(listOf(is("number")))
		}
		if key.OrParam {
			value = either(value, is("string"))
		}
		known[strings.TrimPrefix(key.Name, prefix)] = value
	}
	return tableOf(keysUnder(prefix), known)
}

func equationsSchema() object {
	expression := either(is("string"), is("number"))
	each := namesTo(expression)
	ofSignal := map[string]object{"file": is("string"), "column": expression, "values": oneOrList(is("number")), "sample_ms": expression, "band_hz": listOf(expression),
		"random": among([]string{equation.HeldNoise, equation.BandNoise}), "between": among([]string{"hold", "linear"}), "after": among([]string{"zero", "repeat"})}
	return tableOf(equationKeys, map[string]object{
		"state": each, "define": each, "drift": each, "reset": each, "noise": namesTo(either(expression, each)), "bounds": namesTo(listOf(expression)),
		"spike": is("string"), "rearm": is("string"), "hazard_hz": expression, "hold": oneOrList(is("string")), "time_unit_ms": is("number"),
		"calculus": among([]string{"ito", "stratonovich"}),
		"input": listOf(tableOf(inputKeys, map[string]object{"rate_hz": expression, "every_ms": expression, "jump": each,
			"times_ms": either(oneOrList(expression), tableOf([]string{"file", "column"}, ofSignal))})),
		"signals": namesTo(tableOf(signalKeys, ofSignal)),
	})
}
