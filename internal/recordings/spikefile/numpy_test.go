package spikefile

import (
	"encoding/binary"
	"strings"
	"testing"
)

func TestAMatrixIsReadInTheOrderItWasSaved(t *testing.T) {
	// Both are the matrix [[1 10] [2 30] [4 70]].
	byRows := numPy("<f8", "(3, 2)", binary.LittleEndian, []float64{1, 10, 2, 30, 4, 70})
	byColumns := numPy("<f8", "(3, 2)", binary.LittleEndian, []float64{1, 2, 4, 10, 30, 70})
	byColumns = strings.Replace(byColumns, "False", "True ", 1)
	for _, data := range []string{byRows, byColumns} {
		wantTrains(t, data, Options{Unit: "ms", Layout: "columns"}, "1[1 2]2[20 40]")
		wantTrains(t, data, Options{Unit: "ms", Layout: "lines"}, "1[9]2[28]3[66]")
	}
}

func TestEachTypeOfNumberInEachByteOrder(t *testing.T) {
	// Each pair of integers lies on both sides of the value at which a wrong sign would wrap round.
	for dtype, c := range map[string]struct {
		values any
		want   string
	}{
		"i1": {[]int8{-1, 2}, "[3]"},
		"i2": {[]int16{-1, 2}, "[3]"},
		"i4": {[]int32{-1, 2}, "[3]"},
		"i8": {[]int64{-1, 2}, "[3]"},
		"u1": {[]uint8{1<<7 - 1, 1<<7 + 2}, "[3]"},
		"u2": {[]uint16{1<<15 - 1, 1<<15 + 2}, "[3]"},
		"u4": {[]uint32{1<<31 - 1, 1<<31 + 2}, "[3]"},
		"f2": {[]uint16{0x3c00, 0x4100}, "[1.5]"}, // the bits of 1 and 2.5
		"f4": {[]float32{1, 2.5}, "[1.5]"},
		"f8": {[]float64{1, 2.5}, "[1.5]"},
	} {
		wantTrains(t, numPy("<"+dtype, "(2,)", binary.LittleEndian, c.values), milliseconds, c.want)
		wantTrains(t, numPy(">"+dtype, "(2,)", binary.BigEndian, c.values), milliseconds, c.want)
	}
}

func TestAnArchiveMayNameItsCellsInText(t *testing.T) {
	times := numPy("<f8", "(4,)", binary.LittleEndian, []float64{1, 2, 4, 8})
	for _, names := range []string{
		numPy("<U3", "(4,)", binary.LittleEndian, []rune("ab\x00abcab\x00abc")),
		numPy("|S3", "(4,)", binary.LittleEndian, []byte("ab\x00abcab\x00abc")),
	} {
		wantTrains(t, archiveOf(t, map[string]string{"t.npy": times, "cell.npy": names}), milliseconds, "ab[3]abc[6]")
	}
}

func TestAnArrayOfRecordsIsATable(t *testing.T) {
	type record struct {
		Cell int16
		Time float64
	}
	const fields = "[('cell', '<i2'), ('time_ms', '<f8')]"
	data := numPy(fields[1:len(fields)-1], "(3,)", binary.LittleEndian, []record{{7, 1}, {3, 2}, {7, 4.5}})
	wantTrains(t, strings.NewReplacer("'(", "[(", ")'", ")]").Replace(data), Options{}, "7[3.5]3[]")
}
