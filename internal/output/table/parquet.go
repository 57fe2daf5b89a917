package table

import (
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"spikesweep/internal/output/column"
)

type parquetEncoder struct {
	file    *file.Writer
	present []int16
	floats  []float64
	ints    []int64
	texts   []parquet.ByteArray
}

func newParquetEncoder(out io.Writer, columns []column.Column, pairs map[string]string) (encoder, error) {
	// R's nanoparquet calls a file corrupt unless its root is required.
	properties := []parquet.WriterProperty{parquet.WithRootRepetition(parquet.Repetitions.Required),
		parquet.WithCompression(compress.Codecs.Snappy), parquet.WithDictionaryDefault(false)}
	var fields schema.FieldList
	for _, c := range columns {
		logical, physical := schema.LogicalType(schema.NoLogicalType{}), parquet.Types.Double
		switch c.Kind {
		case column.Int:
			physical = parquet.Types.Int64
		case column.Text:
			logical, physical = schema.StringLogicalType{}, parquet.Types.ByteArray
			properties = append(properties, parquet.WithDictionaryFor(c.Name, true))
		}
		field, err := schema.NewPrimitiveNodeLogical(c.Name, parquet.Repetitions.Optional, logical, physical, -1, -1)
		if err != nil {
			return nil, err
		}
		fields = append(fields, field)
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	meta := metadata.NewKeyValueMetadata()
	for _, key := range slices.Sorted(maps.Keys(pairs)) {
		if err := meta.Append(key, pairs[key]); err != nil {
			return nil, err
		}
	}
	return &parquetEncoder{file: file.NewParquetWriter(out, root,
		file.WithWriterProps(parquet.NewWriterProperties(properties...)), file.WithWriteMetadata(meta))}, nil
}

func (e *parquetEncoder) write(f Frame) error {
	group := e.file.AppendRowGroup()
	for _, s := range f {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		if err := errors.Join(e.writeColumn(chunk, s), chunk.Close()); err != nil {
			return err
		}
	}
	return group.Close()
}

func (e *parquetEncoder) writeColumn(chunk file.ColumnChunkWriter, s *Series) (err error) {
	e.present, e.floats, e.ints, e.texts = e.present[:0], e.floats[:0], e.ints[:0], e.texts[:0]
	for _, v := range s.Numbers {
		switch {
		case math.IsNaN(v):
			e.present = append(e.present, 0)
		case s.Kind == column.Int:
			e.present, e.ints = append(e.present, 1), append(e.ints, int64(v))
		default:
			e.present, e.floats = append(e.present, 1), append(e.floats, v)
		}
	}
	var last parquet.ByteArray
	for _, text := range s.Texts {
		if text == "" {
			e.present = append(e.present, 0)
			continue
		}
		if text != string(last) {
			last = []byte(text)
		}
		e.present, e.texts = append(e.present, 1), append(e.texts, last)
	}
	switch chunk := chunk.(type) {
	case *file.Float64ColumnChunkWriter:
		_, err = chunk.WriteBatch(e.floats, e.present, nil)
	case *file.Int64ColumnChunkWriter:
		_, err = chunk.WriteBatch(e.ints, e.present, nil)
	case *file.ByteArrayColumnChunkWriter:
		_, err = chunk.WriteBatch(e.texts, e.present, nil)
	}
	return err
}

func (e *parquetEncoder) close() error { return e.file.Close() }

// parquetKind tells the flat columns of plain numbers and text from the rest.
func parquetKind(c *schema.Column) (kind column.Kind, ok bool) {
	switch c.LogicalType().(type) {
	case schema.NoLogicalType, *schema.IntLogicalType, schema.StringLogicalType, schema.EnumLogicalType:
	default:
		return 0, false
	}
	kind, ok = map[parquet.Type]column.Kind{
		parquet.Types.Double: column.Float, parquet.Types.Float: column.Float,
		parquet.Types.Int64: column.Int, parquet.Types.Int32: column.Int, parquet.Types.Boolean: column.Int, parquet.Types.ByteArray: column.Text,
	}[c.PhysicalType()]
	return kind, ok && c.MaxRepetitionLevel() == 0
}

func scanParquet(in Source, v Visitor) (map[string]string, error) {
	reader, err := file.NewParquetReader(in)
	if err != nil {
		return nil, err
	}
	var (
		columns []column.Column
		indices []int
	)
	for i := range reader.MetaData().Schema.NumColumns() {
		declared := reader.MetaData().Schema.Column(i)
		kind, ok := parquetKind(declared)
		if c := (column.Column{Name: declared.ColumnPath()[0], Kind: kind}); !ok {
			v.skip(c.Name)
		} else if c.Name = declared.Name(); v.wants(c) {
			columns, indices = append(columns, c), append(indices, i)
		}
	}
	f := newFrame(columns)
	err = v.Rows(f)
	for group := 0; err == nil && group < reader.NumRowGroups(); group++ {
		f.clear()
		for i, s := range f {
			if err := readColumn(reader.RowGroup(group), indices[i], s); err != nil {
				return nil, err
			}
		}
		err = v.Rows(f)
	}
	pairs := map[string]string{}
	for _, pair := range reader.MetaData().KeyValueMetadata() {
		pairs[pair.Key] = pair.GetValue()
	}
	return pairs, err
}

func readColumn(group *file.RowGroupReader, index int, s *Series) error {
	chunk, err := group.Column(index)
	if err != nil {
		return err
	}
	level, last := chunk.Descriptor().MaxDefinitionLevel(), ""
	integer, _ := chunk.Descriptor().LogicalType().(*schema.IntLogicalType)
	switch chunk := chunk.(type) {
	case *file.Float64ColumnChunkReader:
		err = readValues(chunk, level, &s.Numbers, math.NaN(), func(v float64) float64 { return v })
	case *file.Float32ColumnChunkReader:
		err = readValues(chunk, level, &s.Numbers, math.NaN(), Widen)
	case *file.Int64ColumnChunkReader:
		err = readValues(chunk, level, &s.Numbers, math.NaN(), func(v int64) float64 {
			if integer != nil && !integer.IsSigned() {
				return whole(s, uint64(v))
			}
			return whole(s, v)
		})
	case *file.Int32ColumnChunkReader:
		err = readValues(chunk, level, &s.Numbers, math.NaN(), func(v int32) float64 {
			if integer != nil && !integer.IsSigned() {
				return float64(uint32(v))
			}
			return float64(v)
		})
	case *file.BooleanColumnChunkReader:
		err = readValues(chunk, level, &s.Numbers, math.NaN(), oneIfTrue)
	case *file.ByteArrayColumnChunkReader:
		err = readValues(chunk, level, &s.Texts, "", func(v parquet.ByteArray) string {
			if string(v) != last {
				last = string(v)
			}
			return last
		})
	}
	if err == nil && int64(len(s.Numbers)+len(s.Texts)) != group.NumRows() {
		err = errors.New("the file is damaged: column " + strconv.Quote(s.Name) + " is cut short")
	}
	return err
}

func oneIfTrue(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

// Widen returns the float64 of a float32's shortest decimal, so that 0.1 stays 0.1.
func Widen(v float32) float64 {
	var text [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(text[:0], float64(v), 'e', -1, 32)), 64)
	return wide
}

type chunkReader[T any] interface {
	HasNext() bool
	Err() error
	ReadBatch(n int64, values []T, definitions, repetitions []int16) (total int64, read int, err error)
}

func readValues[T, U any](chunk chunkReader[T], level int16, out *[]U, null U, convert func(T) U) error {
	const batch = 4096
	values, levels := make([]T, batch), make([]int16, batch)
	for chunk.HasNext() {
		total, _, err := chunk.ReadBatch(batch, values, levels, nil)
		if err != nil || total == 0 {
			return err
		}
		next := 0
		for _, l := range levels[:total] {
			if l < level {
				*out = append(*out, null)
				continue
			}
			*out = append(*out, convert(values[next]))
			next++
		}
	}
	return chunk.Err()
}
