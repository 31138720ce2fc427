"""seeds.py NAME FOLDER writes small inputs for the target fuzz_NAME.c to start from."""
import io
import sys
from pathlib import Path

import numpy as np
import scipy.io

ROOT = Path(__file__).resolve().parents[2]


def case():
    yield from (path.read_bytes() for path in sorted((ROOT / "cases").glob("*.ini")))
    yield b"Sfoil\n1 0\n0.5 0.1\n0 0\n0.5 -0.1\n1 0\n"
    yield b"Mt,x,y,angle\n0,0,0,0\n0.5,0.1,0,5\n1,0.2,0.1,10\n"


def table():
    """A form feed ends a file."""
    def rows(form, count=12):
        return "".join(form.format(k=k, t=k / 4, a=np.sin(k), x=k % 3, y=k // 3, f=int(k != 4))
                       + "\n" for k in range(count))

    histories = [
        rows("{a:.5f}") + "0.1",
        "# Forces\n# Time forces(pressure viscous)\n"
        + rows("{t} (({a} 1 2) (1.5D-3 1.0-105 nan))"),
        '"lift"\n("Time Step" "cl" "flow-time")\n' + rows("{k} {a:e} {t}")
        + rows("{k} {a:e} {t}", 9),
        "Title\n\nZeit;Kraft;\ns;N;\n" + rows("{t};{a:.3f};note").replace(".", ",")
        + ";;\nMean;1;\n",
        "when,a\n" + rows('2024-02-28T23:59:{k:02}.5+01:00,"{a:.2f}"') + ",#N/A\n",
        "[clock] [v]\n" + rows("11:59:{k:02} PM\t{a:.2f}"),
        "X,CH1,Start,Increment,\nSequence,Volt,-1e-3,1e-5\n" + rows("{k},{a:.2e},"),
        ",0,1\n" + rows("{k},{a:.2f},{t}"),
        rows("{f},0{k}")]
    frames = [
        'TITLE="t" VARIABLES="X mm", "Y mm", "U m/s", "CHC", '
        "ZONE I=3, J=4, F=POINT SOLUTIONTIME=1\n" + rows("{x}, {y}, {a:.3f}, {f}"),
        '#DaVis 8.1 2D-vector 32 3 4 "position" "mm"\n' + rows("{x}\t{y}\t{f},5\t0"),
        "# x y u v flags mask\n" + rows("{x} {y} {a:.2f} {t} {f} 0"),
        '"p","Points:0","Points:1","area","time"\n' + rows("{a:.2f},{t},{a:.1f},2,0.5"),
        rows("{a:.1f} {t} {x} {y} {k} 1", 3)]
    for k, text in enumerate(histories + [f"{frame}\f{frame}\f{frame}" for frame in frames]):
        yield bytes([17 * k % 256, 0]) + text.encode()
    yield b"\0\0" + histories[3].encode("utf-16")


def arrays():
    def saved(save, *arguments, **options):
        file = io.BytesIO()
        save(file, *arguments, **options)
        return file.getvalue()

    cube = np.arange(60.0).reshape(2, 5, 6)
    named = {"u": cube, "t": [0, 0.5], "x": np.arange(6.0), "y": -np.arange(5.0), "w": cube[0]}
    files = [saved(np.save, cube.astype(kind)) for kind in ("<f8", ">f4", "f2", ">i2", "c8", "?")]
    files += [saved(np.save, np.asfortranarray(cube)), saved(np.save, cube.reshape(30, 2)),
              saved(np.savez, **named), saved(np.savez_compressed, u=cube.T, t=[1, 2]),
              saved(scipy.io.savemat, {"u": cube * 1j}),
              saved(scipy.io.savemat, named, do_compression=True)]
    for k, file in enumerate(files):
        yield bytes([k, 0]) + file


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate({"case": case, "table": table, "arrays": arrays}[sys.argv[1]]()):
        (folder / f"seed-{number}").write_bytes(seed)
