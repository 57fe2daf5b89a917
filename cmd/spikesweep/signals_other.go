//go:build !unix

package main

import (
	"os"
	"syscall"
)

func stoppingSignals() []os.Signal { return []os.Signal{syscall.SIGINT, syscall.SIGTERM} }
