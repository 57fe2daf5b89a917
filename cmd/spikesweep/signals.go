package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// An interruption is the signal that cancelled a command.
type interruption syscall.Signal

func (i interruption) Error() string { return syscall.Signal(i).String() }

// interruptible returns a context that the stopping signals cancel. If saving should
// hang, a later signal kills; one that follows at once is taken for an echo of the first.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	received := make(chan os.Signal, 1)
	signal.Notify(received, stoppingSignals()...)
	go func() {
		cancel(interruption((<-received).(syscall.Signal)))
		time.Sleep(3 * time.Second)
		signal.Stop(received)
	}()
	return ctx
}

// stopWith cancels as an interrupt does, when a pipe gives a byte or ends. It ends with the program that holds it,
// however that dies, and unlike a signal it works the same on Windows.
func stopWith(pipe io.Reader, stop context.CancelCauseFunc) {
	signal.Ignore(syscall.SIGPIPE) // or the next event would kill us before the work is saved
	_, _ = pipe.Read(make([]byte, 1))
	stop(interruption(syscall.SIGINT))
}
