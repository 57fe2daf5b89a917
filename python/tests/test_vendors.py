"""Small files in the formats of vendors, written from the layouts that Neo declares. Each has the same two units."""

import numpy as np
import pytest
import spikesweep
from neo.rawio import neuroexplorerrawio as nex
from neo.rawio import plexonrawio as plx
from neo.rawio import spike2rawio as smr

# In ms, each with its unit.
SPIKES = [(100, 1), (150, 2), (200, 1), (400, 1), (650, 2), (1000, 1)]
pytestmark = pytest.mark.filterwarnings("ignore::spikesweep.SweepWarning")


def record(layout, size=0, **values):
    each = np.zeros((), layout)
    for name, value in values.items():
        each[name] = value
    return each.tobytes().ljust(size, b"\0")


def neuroexplorer():
    trains = {f"unit{unit}": [ms for ms, of in SPIKES if of == unit] for unit in (1, 2)} | {"cue": [50, 550]}
    head, body = record(nex.GlobalHeader, 544, signature=b"NEX1", version=104, freq=1000, tend=1000, nvar=3), b""
    for name, times in trains.items():
        head += record(nex.EntityHeader, type=name == "cue", name=name, offset=544 + 3 * 208 + len(body), n=len(times))
        body += np.array(times, "<i4").tobytes()
    return head + body


def plexon():
    head = record(
        plx.GlobalHeader, MagicNumber=0x58454C50, Version=100, ADFrequency=1000, NumDSPChannels=1, Year=2020, Month=1, Day=1, WaveformFreq=1000
    )
    blocks = [record(plx.DataBlockHeader, Type=1, TimeStamp=ms, Channel=1, Unit=unit) for ms, unit in SPIKES]
    return head + record(plx.DspChannelHeader, Name=b"sig001", Channel=1, Gain=1) + b"".join(blocks)


def spike2():
    head = record(smr.headerDescription, 512, system_id=6, us_per_time=1000, time_per_adc=1, channels=1, dtime_base=1e-6)
    channel = record(smr.channelHeaderDesciption1, 512, firstblock=1024, blocks=1, n_extra=4, l_chan_dvd=1, title=b"nw-1", kind=6)
    block = record(smr.blockHeaderDesciption, succ_block=-1, start_time=100, end_time=1000, items=len(SPIKES))
    return head + channel + block + np.array([(ms, unit, 0) for ms, unit in SPIKES], "<i4").tobytes()


def blackrock():
    layout = [("id", "S8"), ("version", "u1", 2), ("flags", "<u2"), ("sizes", "<u4", 4), ("date", "<u2", 8), ("text", "S288"), ("extended", "<u4")]
    head = record(layout, id=b"NEURALEV", version=(2, 3), flags=1, sizes=(336 + 64, 104, 1000, 1000), date=(2020, 1, 3, 1, 0, 0, 0, 0), extended=2)
    electrode = [("id", "S8"), ("electrode", "<u2"), ("rest", "u1", 11), ("bytes", "u1"), ("width", "<u2")]
    head += record(electrode, 32, id=b"NEUEVWAV", electrode=1, bytes=2, width=48) + record(electrode, 32, id=b"NEUEVLBL", electrode=1)
    return head + b"".join(record([("t", "<u4"), ("id", "<u2"), ("unit", "u1")], 104, t=ms, id=1, unit=unit) for ms, unit in SPIKES)


@pytest.mark.parametrize(("suffix", "content"), [("nex", neuroexplorer), ("plx", plexon), ("smr", spike2), ("nev", blackrock)])
def test_the_units_of_a_channel_stay_apart(suffix, content, tmp_path):
    path = tmp_path / f"a.{suffix}"
    path.write_bytes(content())
    summary = spikesweep.analyze(path, no_plots=True).summary
    assert summary.spikes.tolist() == [4, 2]
    assert summary.mean_isi_ms.tolist() == pytest.approx([300, 500])


def test_the_events_of_a_file(tmp_path):
    (tmp_path / "a.nex").write_bytes(neuroexplorer())
    summary = spikesweep.analyze(tmp_path / "a.nex", align="cue", window="0s,200ms", no_plots=True).summary
    assert summary.count_mean.tolist() == [1, 1]
