package spikefile

import (
	"strings"
	"testing"
)

const twoRasterLines = "0,1,0,0,1,0,0,0,0,0,1,0\n0,0,1,0,0,0,0,1,0,0,0,0\n"

func TestCountsAreNeverTakenForTimes(t *testing.T) {
	for _, text := range []string{twoRasterLines, strings.ReplaceAll(twoRasterLines, ",", "\n")} {
		for _, o := range []Options{{}, {Layout: "columns"}, {Layout: "flat", DropRepeats: true, Restarts: true}, {DropRepeats: true, Sort: true}} {
			o.Unit = "ms"
			if _, err := read(text, o); err == nil || !strings.Contains(err.Error(), "--layout raster --bin 1ms") {
				t.Errorf("%q with %+v: got %v", text, o, err)
			}
		}
	}
}

func TestARaster(t *testing.T) {
	o := Options{Layout: "raster", Bin: timeOf("2ms")}
	trains, err := read(twoRasterLines, o)
	if err != nil || spell(trains) != "[6 12 10]" {
		t.Fatalf("got %v, %v", trains, err)
	}
	if spikes, ms := trains[0].Observed.Totals(); spikes != 5 || ms != 48 {
		t.Errorf("it has %d spikes in %v ms", spikes, ms)
	}
	wantTrains(t, "1,2,3,4,5,6,7,8,9,10,11,12\n"+twoRasterLines, o, "[6 12 10]")
	wantTrains(t, "1\n0\n2\nNaN\n1\n0\n1\n", o, "[3.5 1 4]")
	wantTrains(t, "a,1,0,1\nb,1,1,0\n", o, "a[4]b[2]")
	wantTrains(t, "1,1\n0,1\n1,0\n", Options{Layout: "raster-columns", SampleRate: 100, Trains: "cells"}, "1[20]2[10]")
	if _, err := read("0,1,0.5\n0,0,1\n", o); err == nil || !strings.Contains(err.Error(), "f:1: 0.5 is no count") {
		t.Errorf("got %v", err)
	}
}

func TestARasterKeepsTheTimesOfItsBins(t *testing.T) {
	o := inWindow("-4ms,10ms", Options{Layout: "raster", Bin: timeOf("2ms")})
	for _, axis := range []string{"-4,-2,0,2,4,6,8,10,12,14,16,18\n", "-.003,-.001,.001,.003,.005,.007,.009,.011,.013,.015,.017,.019\n"} {
		wantTrials(t, axis+twoRasterLines, o, "[-1 5][1]")
	}
	wantError(t, "0,5,10,15,20,25,30,35,40,45,50,55\n"+twoRasterLines, o, "in steps of 5; give --bin")
	wantError(t, "time_ms,a,b\n"+"1,0,1\n2,1,0\n3,0,0\n4,1,1\n", Options{}, "--layout raster-columns")
}
