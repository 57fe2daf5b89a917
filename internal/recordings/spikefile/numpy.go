package spikefile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v15/arrow/float16"

	"spikesweep/internal/output/table"
)

// A vector is an array, whose elements are counted by rows.
type vector struct {
	name  string
	shape []int
	// number is nil for text. whole says that the type is one of integers.
	number func(i int) float64
	text   func(i int) string
	whole  bool
}

func (v vector) size() int {
	n := 1
	for _, length := range v.shape {
		n *= length
	}
	return n
}

// flat reports whether at most one of its axes is longer than 1.
func (v vector) flat() bool { return v.size() <= 1 || v.size() == slices.Max(v.shape) }

var (
	errDamagedNumPy = errors.New("the NumPy file is damaged or cut short; save it again with numpy.save")
	errNumPyType    = errors.New(`the array is of type object, record or another that is no plain number; save numbers, as with numpy.savez(FILE, t=times, i=cells)`)

	numPyType  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>=|]?)([fiubUS])(\d{1,5})['"]`)
	numPyShape = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	byColumns  = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*True`)
)

// parseNumPy reads versions 1 to 3 of the format (NumPy's NEP 1). It copies nothing, and checks the shape against the bytes.
func parseNumPy(name string, data []byte) (v vector, err error) {
	if len(data) < 12 || !bytes.HasPrefix(data, []byte("\x93NUMPY")) {
		return v, errDamagedNumPy
	}
	start, length := 10, int(binary.LittleEndian.Uint16(data[8:]))
	if data[6] > 1 {
		start, length = 12, int(binary.LittleEndian.Uint32(data[8:]))
	}
	if length > len(data)-start {
		return v, errDamagedNumPy
	}
	header, body := string(data[start:start+length]), data[start+length:]
	dtype, shape := numPyType.FindStringSubmatch(header), numPyShape.FindStringSubmatch(header)
	if shape == nil {
		return v, errDamagedNumPy
	}
	size, decode := numPyDecoder(dtype)
	if decode == nil {
		return v, errNumPyType
	}
	v = vector{name: name, whole: strings.Contains("iub", dtype[2])}
	for _, word := range strings.FieldsFunc(shape[1], func(r rune) bool { return r == ',' || r == ' ' || r == 'L' }) {
		length, err := strconv.Atoi(word)
		if err != nil || length < 0 || length > 1<<31 || v.size()*length > len(body)/size {
			return v, errDamagedNumPy
		}
		v.shape = append(v.shape, length)
	}
	if v.size() > len(body)/size {
		return v, errDamagedNumPy
	}
	transposed, dims := len(v.shape) == 2 && byColumns.MatchString(header), v.shape
	element := func(i int) any {
		if transposed {
			i = i%dims[1]*dims[0] + i/dims[1]
		}
		return decode(body[i*size:][:size])
	}
	v.text = func(i int) string {
		if x, isFloat := element(i).(float64); isFloat {
			return spellNumber(x)
		}
		return fmt.Sprint(element(i))
	}
	if !strings.Contains("US", dtype[2]) {
		v.number = func(i int) float64 { return reflect.ValueOf(element(i)).Convert(reflect.TypeFor[float64]()).Float() }
	}
	return v, nil
}

// numPyDecoder takes the byte order, kind and size of a type. It returns nil for one that is no plain number or text.
func numPyDecoder(dtype []string) (size int, decode func([]byte) any) {
	if dtype == nil {
		return 0, nil
	}
	var order binary.ByteOrder = binary.LittleEndian
	if dtype[1] == ">" {
		order = binary.BigEndian
	}
	switch size, _ = strconv.Atoi(dtype[3]); {
	case size > 0 && dtype[2] == "S":
		return size, func(b []byte) any { return string(bytes.TrimRight(b, "\x00")) }
	case size > 0 && dtype[2] == "U":
		return 4 * size, func(b []byte) any {
			var text []rune
			for ; len(b) > 0 && order.Uint32(b) != 0; b = b[4:] {
				text = append(text, rune(order.Uint32(b)))
			}
			return string(text)
		}
	}
	return size, map[string]func([]byte) any{
		"f8": func(b []byte) any { return math.Float64frombits(order.Uint64(b)) },
		"f4": func(b []byte) any { return table.Widen(math.Float32frombits(order.Uint32(b))) },
		"f2": func(b []byte) any { return float64(float16.FromBits(order.Uint16(b)).Float32()) },
		"i8": func(b []byte) any { return int64(order.Uint64(b)) },
		"u8": func(b []byte) any { return order.Uint64(b) },
		"i4": func(b []byte) any { return int32(order.Uint32(b)) },
		"u4": func(b []byte) any { return order.Uint32(b) },
		"i2": func(b []byte) any { return int16(order.Uint16(b)) },
		"u2": func(b []byte) any { return order.Uint16(b) },
		"i1": func(b []byte) any { return int8(b[0]) },
		"b1": func(b []byte) any { return b[0] },
		"u1": func(b []byte) any { return b[0] },
	}[dtype[2]+dtype[3]]
}

func unzip(data []byte) (arrays []vector, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errDamagedNumPy
	}
	left := uint64(mostUnpacked)
	for _, f := range archive.File {
		if f.UncompressedSize64 > left {
			return nil, errTooLarge()
		}
		left -= f.UncompressedSize64
	}
	for _, f := range archive.File {
		in, err := f.Open()
		if err != nil {
			return nil, errDamagedNumPy
		}
		content, err := io.ReadAll(in) // which fails past the size that was claimed
		v, unread := parseNumPy(strings.TrimSuffix(f.Name, ".npy"), content)
		if err != nil || unread != nil {
			return nil, fmt.Errorf("%.60q: %w", f.Name, cmp.Or(unread, errDamagedNumPy))
		}
		arrays = append(arrays, v)
	}
	return arrays, nil
}
