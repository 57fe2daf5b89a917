// Package configs embeds the example sweep files.
package configs

import "embed"

// Files holds each example as NAME.toml. Its first line is a comment that says what it shows.
//
//go:embed *.toml
var Files embed.FS
