// Package version holds the versions of the program and of its random streams.
package version

// Number is written into the metadata of every table. The Python package takes its version from here.
const Number = "1.3.0"

// Streams numbers the random streams. It rises with any change that alters the intervals of a
// cell without memory for a given seed, so that results of two versions are never mixed.
const Streams = 1
