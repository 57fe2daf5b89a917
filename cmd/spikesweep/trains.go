package main

import (
	"github.com/spf13/cobra"

	"spikesweep/runner"
)

// trainsCommand is for the Python package.
func (a *app) trainsCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "trains DIR --events",
		Short:   "Simulate an unbroken train for each row of a cell with memory that keeps intervals",
		Example: "  spikesweep trains results/mine --events",
		Hidden:  true,
		Args:    takes("one folder of results", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trains, err := runner.WholeTrains(cmd.Context(), args[0])
			if err == nil {
				a.tell("trains", "spikes_ms", trains)
			}
			return err
		},
	}
}
