package spikefile

import (
	"encoding/binary"
	"strings"
	"testing"

	"spikesweep/internal/testkit/plain"
)

func fourIntegers(values ...int64) string { return numPy("<i8", "(4,)", binary.LittleEndian, values) }

// kilosortFolder has spikes at 1, 2, 4 and 8 ms, of the templates 0, 1, 0 and 1.
func kilosortFolder(t *testing.T) string {
	dir := t.TempDir()
	plain.Write(t, dir, "params.py", "dtype = 'int16'\nsample_rate = 30_000.\n")
	plain.Write(t, dir, "spike_times.npy", fourIntegers(30, 60, 120, 240))
	plain.Write(t, dir, "spike_templates.npy", fourIntegers(0, 1, 0, 1))
	return dir
}

func wantFolder(t *testing.T, dir string, o Options, want string) {
	t.Helper()
	trains, _, err := Open(dir, o)
	if got := spell(trains); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestCuratedClustersArePreferredToTemplates(t *testing.T) {
	dir := kilosortFolder(t)
	wantFolder(t, dir, Options{}, "0[3]1[6]")

	plain.Write(t, dir, "spike_clusters.npy", fourIntegers(5, 5, 6, 6))
	wantFolder(t, dir, Options{}, "5[1]6[4]")
}

func TestPhysLabelsArePreferredToKilosorts(t *testing.T) {
	const kilosorts = "cluster_id\tKSLabel\n0\tgood\n1\tmua\n"
	for _, c := range []struct{ name, file, content, want string }{
		{"not curated", "cluster_group.tsv", kilosorts, "0[3]"},
		{"both relabelled", "cluster_group.tsv", "cluster_id\tgroup\n0\tnoise\n1\tgood\n", "1[6]"},
		{"one relabelled", "cluster_group.tsv", "cluster_id\tgroup\n1\tgood\n", "0[3]1[6]"},
		{"side by side", "cluster_info.tsv", "cluster_id\tKSLabel\tgroup\n0\tgood\tnoise\n1\tmua\tgood\n", "1[6]"},
		{"one left blank", "cluster_info.tsv", "cluster_id\tKSLabel\tgroup\n0\tgood\t\n1\tmua\tgood\n", "0[3]1[6]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := kilosortFolder(t)
			plain.Write(t, dir, "cluster_KSLabel.tsv", kilosorts)
			plain.Write(t, dir, c.file, c.content)
			wantFolder(t, dir, Options{Labels: []string{"good"}}, c.want)
		})
	}
}

func TestAFlagMayRefineTheSampleRateButNotContradictIt(t *testing.T) {
	dir := kilosortFolder(t)
	plain.Write(t, dir, "params.py", "sample_rate = 30010\n")
	wantFolder(t, dir, Options{SampleRate: 30_000}, "0[3]1[6]")

	if _, _, err := Open(dir, Options{SampleRate: 25_000}); err == nil || !strings.Contains(err.Error(), "at 30010 Hz") {
		t.Errorf("got %v", err)
	}
}

func TestTimesThatAreNotWholeAreNotTakenForSamples(t *testing.T) {
	dir := kilosortFolder(t)
	plain.Write(t, dir, "spike_times.npy", numPy("<f8", "(4,)", binary.LittleEndian, []float64{0.001, 0.002, 0.004, 0.008}))
	wantFolder(t, dir, seconds, "0[3]1[6]")

	if _, _, err := Open(dir, Options{}); err == nil || !strings.Contains(err.Error(), "the unit is not given") {
		t.Errorf("got %v", err)
	}
}

func TestKlustersTakesItsSampleRateFromItsXML(t *testing.T) {
	dir := t.TempDir()
	plain.Write(t, dir, "rat.res.2", "20\n40\n80\n160\n")
	plain.Write(t, dir, "rat.clu.2", "2\n3\n4\n3\n4\n")
	plain.Write(t, dir, "rat.xml", "<acquisitionSystem><samplingRate>20000</samplingRate></acquisitionSystem>\n")
	wantFolder(t, dir, Options{}, "3[3]4[6]")
}

func TestTheOtherFilesOfAFolderAreNamed(t *testing.T) {
	dir := kilosortFolder(t)
	plain.Write(t, dir, "amplitudes.npy", fourIntegers(1, 2, 3, 4))
	if _, account, err := Open(dir, Options{}); err != nil || !strings.Contains(account.Text(true), `left out: "amplitudes.npy" (`) {
		t.Errorf("got %s, %v", account.Text(true), err)
	}
}

func TestASortingKeepsItsSegmentsApartAndItsSilentUnits(t *testing.T) {
	wantTrains(t, archiveOf(t, map[string]string{
		"sampling_frequency.npy": floats(1000),
		"unit_ids.npy":           floats(4, 5, 6),
		"spike_indexes_seg0.npy": fourIntegers(1, 2, 4, 8),
		"spike_labels_seg0.npy":  fourIntegers(4, 6, 4, 6),
		"spike_indexes_seg1.npy": fourIntegers(1, 3, 9, 10),
		"spike_labels_seg1.npy":  fourIntegers(4, 4, 4, 6),
	}), Options{}, "4[3 2 6]6[6]5[]")
}
