package table

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"spikesweep/internal/output/column"
)

var arrowTypes = map[column.Kind]arrow.DataType{
	column.Float: arrow.PrimitiveTypes.Float64,
	column.Int:   arrow.PrimitiveTypes.Int64,
	column.Text:  arrow.BinaryTypes.String,
}

// arrowKind tells plain numbers and text, and categories of them, from the rest.
func arrowKind(t arrow.DataType) (kind column.Kind, ok bool) {
	switch id := t.ID(); {
	case id == arrow.DICTIONARY:
		return arrowKind(t.(*arrow.DictionaryType).ValueType)
	case arrow.IsInteger(id) || id == arrow.BOOL:
		return column.Int, true
	case id == arrow.STRING || id == arrow.LARGE_STRING || id == arrow.STRING_VIEW:
		return column.Text, true
	}
	return column.Float, slices.Contains([]arrow.Type{arrow.FLOAT16, arrow.FLOAT32, arrow.FLOAT64}, t.ID())
}

type arrowEncoder struct {
	file    *ipc.FileWriter
	builder *array.RecordBuilder
}

func newArrowEncoder(out io.WriteSeeker, columns []column.Column, pairs map[string]string) (encoder, error) {
	var fields []arrow.Field
	for _, c := range columns {
		fields = append(fields, arrow.Field{Name: c.Name, Type: arrowTypes[c.Kind], Nullable: true})
	}
	metadata := arrow.MetadataFrom(pairs)
	schema := arrow.NewSchema(fields, &metadata)
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(schema))
	return &arrowEncoder{file, array.NewRecordBuilder(memory.DefaultAllocator, schema)}, err
}

func (e *arrowEncoder) write(f Frame) error {
	e.builder.Reserve(f.Len())
	for i, s := range f {
		field := e.builder.Field(i)
		for row := range f.Len() {
			switch {
			case s.Text(row) != "":
				field.(*array.StringBuilder).Append(s.Texts[row])
			case math.IsNaN(s.Number(row)):
				field.AppendNull()
			case s.Kind == column.Int:
				field.(*array.Int64Builder).Append(int64(s.Numbers[row]))
			default:
				field.(*array.Float64Builder).Append(s.Numbers[row])
			}
		}
	}
	record := e.builder.NewRecord()
	defer record.Release()
	return e.file.Write(record)
}

func (e *arrowEncoder) close() error { return e.file.Close() }

func scanArrow(in Source, v Visitor) (map[string]string, error) {
	reader, err := ipc.NewFileReader(in)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	var (
		columns []column.Column
		indices []int
	)
	for i, field := range reader.Schema().Fields() {
		kind, ok := arrowKind(field.Type)
		if c := (column.Column{Name: field.Name, Kind: kind}); !ok {
			v.skip(c.Name)
		} else if v.wants(c) {
			columns, indices = append(columns, c), append(indices, i)
		}
	}
	f := newFrame(columns)
	err = v.Rows(f)
	for batch := 0; err == nil && batch < reader.NumRecords(); batch++ {
		var record arrow.Record
		if record, err = reader.Record(batch); err != nil {
			break
		}
		f.clear()
		for i, s := range f {
			readArray(record.Column(indices[i]), s)
		}
		err = v.Rows(f)
	}
	return reader.Schema().Metadata().ToMap(), err
}

func readArray(values arrow.Array, s *Series) {
	categories, _ := values.(*array.Dictionary)
	for row := range values.Len() {
		from, i := values, row
		if categories != nil && !values.IsNull(row) {
			from, i = categories.Dictionary(), categories.GetValueIndex(row)
		}
		switch {
		case s.Kind == column.Text && from.IsNull(i):
			s.Texts = append(s.Texts, "")
		case s.Kind == column.Text:
			s.Texts = append(s.Texts, strings.Clone(from.(interface{ Value(int) string }).Value(i)))
		case from.IsNull(i):
			s.Numbers = append(s.Numbers, math.NaN())
		default:
			s.Numbers = append(s.Numbers, arrowNumber(from, i, s))
		}
	}
}

func arrowNumber(values arrow.Array, i int, s *Series) float64 {
	switch values := values.(type) {
	case *array.Float64:
		return values.Value(i)
	case *array.Float32:
		return Widen(values.Value(i))
	case *array.Float16:
		return float64(values.Value(i).Float32())
	case *array.Boolean:
		return oneIfTrue(values.Value(i))
	case *array.Int64:
		return whole(s, values.Value(i))
	case *array.Uint64:
		return whole(s, values.Value(i))
	}
	small, _ := strconv.ParseFloat(values.ValueStr(i), 64)
	return small
}
