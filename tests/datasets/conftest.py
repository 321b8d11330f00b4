"""Small data sets in each official layout, written from made-up numbers."""

import openpyxl
import pytest


def _write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="")


@pytest.fixture
def sisfall(tmp_path):
    upright, face_down = "   0,-256,   0, 1, 2, 3, 4, 5, 6;\r\n", "0,0,-256,0,0,0,0,0,0;\r\n"
    root = tmp_path / "download"
    fall = upright * 200 + "\r\n" + "0,0,-1024,0,0,0,0,0,0;\r\n" + face_down * 199
    _write(root / "SisFall_dataset/SA01/F01_SA01_R01.txt", fall)
    _write(root / "SisFall_dataset/SA15/D17_SE15_R01.txt", upright * 400)
    _write(root / "SisFall_dataset/SE06/D01_SE06_R01.txt", upright * 400)
    _write(root / "SisFall_dataset/SA01/desktop.ini", "[.ShellClassInfo]")
    _write(root / "SisFall_enhanced/SA01/F01_SA01_R01.txt", "0\n" * 150 + "1\n" * 50 + "2\n" * 199)
    return root


@pytest.fixture
def upfall_rows():
    header = "TimeStamps,AnkleAccelerometer,,," + "," * 41 + "\n" + ",x-axis (g)" + "," * 44 + "\n"

    def rows(subject, activity, labels, pocket=True):
        lines = []
        for i, label in enumerate(labels):
            cells = [f"2018-07-04T12:00:{i / 18:09.6f}", *["0"] * 42, subject, activity, 1, label]
            for n, column in enumerate((1, 8, 15, 22, 29), 1):
                cells[column : column + 3] = (
                    ["", "", ""] if column == 8 and not pocket else [n, 0, 0]
                )
            lines.append(",".join(map(str, cells)) + "\n")
        return "".join(lines)

    return header, rows


@pytest.fixture
def sfu(tmp_path):
    book = openpyxl.Workbook()
    sensors = ("waist", "l.ankle", "r.ankle", "sternum", "r.thigh")
    book.active.append(["Time", *(f"{s} Acceleration {a} (m/s^2)" for s in sensors for a in "XYZ")])
    for i in [*range(100), *range(110, 256)]:
        on_back = [0, 0, 9.80665, 7, 7, 7, 0, 9.80665, 0, 0, 0, 9.80665, 0, 9.80665, 0]
        book.active.append([1.3e15 + i * 7812.5, *([-9.80665, 0, 0] * 5 if i < 100 else on_back)])
    for name in ("Falls/ABC_ITCS_trial1", "Near_Falls/ABC_CS_trial1", "ADLs/ABC_NW_trial2"):
        path = tmp_path / "sub3" / f"{name}.xlsx"
        path.parent.mkdir(parents=True)
        book.save(path)
    return tmp_path


@pytest.fixture
def umafall(tmp_path):
    header = "% Universidad\n   \n%C4:BE; 4; ANKLE; SensorTag\n% TimeStamp; Sample No; X-Axis;\n"
    rows = [f"{50 * i};{i};{int(i < 20)};0;{-int(i >= 20)};0;2\n" for i in range(41)]
    rows += [
        f"{50 * i};{i};9;9;9;{kind};{sensor}\n"
        for i in range(41)
        for kind, sensor in ((1, 2), (0, 0))
    ]
    name = "UMAFall_Subject_{}_Fall_forwardFall_1_2016-06-13_20-51-32.csv"
    _write(tmp_path / name.format("02"), header + "".join(rows))
    _write(tmp_path / name.format("13"), header + "1;0;1.009.180.188;0;0;0;2\n" * 40)
    return tmp_path


@pytest.fixture
def localization(tmp_path):
    tags = ("010-000-024-033", "010-000-030-096", "020-000-033-111", "020-000-032-221")
    script = ["walking"] * 40 + ["falling"] * 40 + ["sitting on the ground"] * 80 + ["walking"] * 40
    rows = [
        f"B02,{tags[i % 4]},{633790226051280329 + i * 250000},27.05.2009,1.0,2.0,{i - 5},{label}\n"
        for i, label in enumerate(script)
    ]
    rows[10], rows[11] = rows[11], rows[10]
    _write(tmp_path / "ConfLongDemo_JSI.txt", "".join(rows))
    return tmp_path / "ConfLongDemo_JSI.txt"
