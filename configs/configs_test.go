package configs_test

import (
	"io/fs"
	"testing"

	"spikesweep/configs"
	"spikesweep/internal/testkit"
	"spikesweep/sweep"
)

func TestEveryExampleIsAValidSweep(t *testing.T) {
	names, err := fs.Glob(configs.Files, "*.toml")
	if len(names) == 0 {
		t.Fatalf("there are no examples: %v", err)
	}
	for _, name := range names {
		text, err := configs.Files.ReadFile(name)
		testkit.Must(t, err)
		if _, err := sweep.Parse(name, text, sweep.Options{}); err != nil {
			t.Error(err)
		}
	}
}
