// Package version holds the version of the program.
package version

// Number is written into the metadata of every table.
const Number = "1.0.0"
