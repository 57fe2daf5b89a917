//go:build unix

package main

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"spikesweep/internal/testkit"
)

// process prepares spikesweep as a process of its own, after some lines of shell.
func process(t *testing.T, before string, args ...string) (*exec.Cmd, *bytes.Buffer) {
	self, err := os.Executable()
	testkit.Must(t, err)
	cmd, stderr := exec.CommandContext(t.Context(), "/bin/sh", append([]string{"-c", before + "\nexec \"$0\" \"$@\"", self}, args...)...), new(bytes.Buffer)
	cmd.Env, cmd.Stderr = append(os.Environ(), asProgram+"=1"), stderr
	return cmd, stderr
}

func savedBytes() int64 {
	info, err := os.Stat("results/s/checkpoints/all.rows")
	if err != nil {
		return 0
	}
	return info.Size()
}

func sameAsUnbroken(t *testing.T) {
	t.Helper()
	call(t, 0, "", "run", "s.toml")
	call(t, 0, "", "run", "s.toml", "--out", "unbroken")
	if !maps.Equal(testkit.Tables(t, "results/s"), testkit.Tables(t, "unbroken")) {
		t.Error("the tables are not those of an unbroken run")
	}
}

func TestSignalsSaveAndSayHowToGoOn(t *testing.T) {
	inNewFolder(t, "s.toml", "replicates = 8\n"+strings.Replace(small, "2000", "3e5", 1))
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1} {
		cmd, stderr := process(t, "", "run", "s.toml", "--workers", "1")
		before := savedBytes()
		testkit.Must(t, cmd.Start())
		for waited := 0; savedBytes() <= before && waited < 60_000; waited++ {
			time.Sleep(time.Millisecond)
		}
		testkit.Must(t, cmd.Process.Signal(signal))
		_ = cmd.Wait()
		said := strings.Contains(stderr.String(), "To go on:\n  spikesweep run s.toml --workers 1")
		if signal != syscall.SIGKILL && (cmd.ProcessState.ExitCode() != 128+int(signal) || !said) {
			t.Errorf("%v gave %v, and %s", signal, cmd.ProcessState, stderr)
		}
	}
	sameAsUnbroken(t)
}

func TestAFullDiskLosesNothing(t *testing.T) {
	inNewFolder(t, "s.toml", "replicates = 8\n"+small)
	cmd, stderr := process(t, "ulimit -f 20", "run", "s.toml")
	if _ = cmd.Run(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stderr.String(), "cannot save progress") || savedBytes() == 0 {
		t.Errorf("got %v, and %s", cmd.ProcessState, stderr)
	}
	sameAsUnbroken(t)
}

// mockSlurm puts Slurm's commands, and nothing else, on the path. Its sbatch keeps each call's
// options and script, and its queue is a file. scripts/check_slurm.sh uses the real thing.
func mockSlurm(t *testing.T) (dir string) {
	dir = t.TempDir()
	for name, body := range map[string]string{
		"scontrol": `echo "MaxArraySize            = 4"`,
		"squeue":   `while read -r line; do echo "$line"; done <"$D/queue"`,
		"scancel":  `echo "$1" >"$D/cancelled"`,
		"sbatch": `case "$*" in *nowhere*) echo "invalid partition" >&2; exit 1; esac
			read -r id <"$D/last"; id=$((id + 1)); echo $id >"$D/last"; echo "$*" >"$D/$id.options"
			while IFS= read -r line; do printf '%s\n' "$line"; done >"$D/$id.sh"; echo "$id;cluster"`,
	} {
		testkit.Must(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\nD='"+dir+"'\n"+body+"\n"), 0o755))
	}
	testkit.Write(t, dir, "last", "0\n")
	testkit.Write(t, dir, "queue", "")
	t.Setenv("PATH", dir)
	return dir
}

func TestSubmit(t *testing.T) {
	const out = `it's "a" $HOME 100%j`
	inNewFolder(t, "s.toml", small)
	slurm := mockSlurm(t)
	submit := []string{"submit", "s.toml", "--shards", "6", "--out", out, "--cpus", "2", "--time", "2", "--throttle", "3", "--sbatch=--qos=low"}
	call(t, 0, "core-hours", append(submit, "--dry-run")...)
	if _, err := os.Stat(out); err == nil {
		t.Error("a dry run made the folder")
	}
	call(t, 1, "invalid partition", append(submit, "--partition", "nowhere")...)
	call(t, 0, "Submitted shards 0-5 as job 1, 2.", submit...)
	for id, want := range map[string]string{
		"1": "--cpus-per-task=2 --time=2 --array=0-3%3 --signal=B:USR1@20 --qos=low\n",
		"2": "--array=0-1%3 --signal=B:USR1@20 --qos=low --dependency=afterany:1\n",
		"3": "--cpus-per-task=1 --time=2 --qos=low --dependency=afterany:1:2\n",
	} {
		if got := testkit.Read(t, filepath.Join(slurm, id+".options")); !strings.HasSuffix(got, want) {
			t.Errorf("job %s has the options %s", id, got)
		}
	}
	task := func(id, index string) {
		cmd := exec.CommandContext(t.Context(), "/bin/sh", filepath.Join(slurm, id+".sh"))
		cmd.Dir, cmd.Env = filepath.Join(out, "slurm"), append(os.Environ(), asProgram+"=1", "SLURM_ARRAY_TASK_ID="+index)
		testkit.Must(t, cmd.Run())
	}
	task("1", "0")
	task("2", "1")
	testkit.Write(t, slurm, "queue", "1 1 R\n1 3 PD\n3 N/A PD\n77 2 R\n")
	call(t, 0, "Running or queued: 1,3\nMissing: 2,4\nNext:    spikesweep submit", "status", out)
	call(t, 2, "scancel 1 3", append(submit, "--set", "replicates=2")...)
	call(t, 2, "scancel 1 3", "run", "s.toml", "--out", out, "--set", "seed=1")
	call(t, 0, "Submitted shards 2,4 as job 4, 5.", submit...)
	if got := testkit.Read(t, filepath.Join(slurm, "cancelled")); got != "3\n" {
		t.Errorf("cancelled %q, not the old merge", got)
	}
	testkit.Write(t, ".", "s.toml", "edited")
	for _, id := range [][2]string{{"1", "1"}, {"1", "3"}, {"4", "2"}, {"5", "0"}, {"6", ""}} {
		task(id[0], id[1])
	}
	call(t, 0, "6 of 6 finished", "status", out)
	call(t, 0, "theory_mean_isi_ms", "show", out)
}
