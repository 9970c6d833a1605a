"""Small histories in every layout, with the records that a person would read in them."""

import datetime
import math

import pytest

import pmcore as pm
from pmcore.reading.question import Question

F, S = True, False
USUAL = [(1451, S), (919, F), (610, F)]


def records(text, **keywords):
    data = read(text, **keywords)
    return list(zip(data.time.tolist(), data.failed.tolist(), strict=True))


def read(text, **keywords):
    return pm.read_life_data(text.replace(" / ", "\n") + "\n", **keywords)


@pytest.mark.parametrize(
    "text",
    [
        "1451,S / 919,F / 610,F",
        "S;1451 / F;919 / F;610",
        "1,1451,S / 2,919,F / 3,610,F",
        "1451,Suspended / 919,Failure / 610,Failure",
        "Failure times / 1451,S / 919,F / 610,F",
        "1451 S / 919 F / 610 F",
        "Hours of operation   State / 1451   Still running / 919    Failed / 610    Failed",
        "| Hours | Status | / |---|:---:| / | 1451 | S | / | 919 | F | / | 610 | F |",
        "```csv / time,status / 1451,S / 919,F / 610,F / ```",
        "sep=; / time;status / 1451;S / 919;F / 610;F",
        "# exported by the plant, line 2 / time,status / 1451,S / # checked / 919,F / 610,F",
        "Asset:,Pump 3 / Date:,2024-03-01 / Rows:,3 /  / Status,Hours / S,1451 / F,919 / F,610",
        "Life,Outcome / Time,Status / h,- / 1451,S / 919,F / 610,F",
        "Time,Status / 1451,S / Time,Status / 919,F / 610,F",
        "Time,Status / 1451,S / 919,F / 610,F / Total,",
        "Time,Status / 1451,S / 919,F / 610,F / 2980,Total",
        "Time,Status / 1451,S / 919,F / 610,F / 2980,",
        "Time,Status / 1451,S / 919,F / 610,F /  / Source: the plant's records",
        "Tag,Time,Status / P1,1451,S / Subtotal,1451, / P2,919,F / P3,610,F / Average,993.3,",
        ",time,status / 0,1451,S / 1,919,F / 2,610,F",
        "Serial number,Xyz,Abc / 70412,1451,S / 50933,919,F / 81120,610,F",
        "Hours,Repair hours,Downtime (h),Cost,Status / 1451,2,3,90,S / 919,8,9,300,F / 610,5,6,200,F",
        "Hours,Status,Type / 1451,Closed,PM / 919,Closed,CM / 610,Open,CM",
        "Hours,Why / 1451,Still running / 919,Failed (leak) / 610,FAILED.",
        "Hours,Cause / 1451,Censored / 919,Leak / 610,Crack",
        "Hours,Failed? / 1451,No / 919,Yes / 610,yes",
        "Hours,Failed / 1451, / 919,x / 610,X",
        "Hours,is_censored / 1451,TRUE / 919,FALSE / 610,FALSE",
        "Hours,Censored / 1451,T / 919,F / 610,F",
        "Hours,Not failed / 1451,1 / 919,0 / 610,0",
        "Failure time,Censored / 1451,1.0 / 919,0.0 / 610,0.0",
        "Time to failure (h),Suspended / 1451,yes / 919,no / 610,no",
        "Hours;Status (1 = failed, 0 = running) / 1451;0 / 919;1 / 610;1",
        "Hours,Status,Failures / 1451,S,0 / 919,F,1 / 610,F,1",
        "Horas;Fallo / 1451;N / 919;S / 610;S",
        "Horas de operación;Estado / 1451;En servicio / 919;Avería / 610;Fallo",
        "Betriebsstunden;Zustand / 1.451,0;In Betrieb / 919,0;Ausfall / 610,0;ausgefallen",
        "Durée de vie (h);État / 1 451;Censuré / 919;Panne / 610;Défaillance",
        "Tempo até a falha;Situação / 1451;Suspensão / 919;Falha / 610;Falha",
        "RunningHours,EventType / 1451,Replaced / 919,Breakdown / 610,Breakdown",
        "Running (h),Status / 1451,S / 919,F / 610,F",
        "Install date,Failure time,Status / 2020-01-01,1451,S / 2020-01-01,919,F / 2021-01-01,610,F",
        "Start date,End date,Start km,End km,Status / 1/1/20,2/2/20,9,1460,S / ,,0,919,F / ,,0,610,F",
        "Hours at installation,Hours at failure,Failed / 100,1551,0 / 1551,2470,1 / 0,610,1",
        "Hours / 1451+ / 919 / 610",
        "1451+, 919, 610",
        'time, status / "1,451", S / 919, F / 610, F',
        "time;status / 1'451;S / 919;F / 610;F",
        "time,status / 1.451e3,S / ９１９,Ｆ / +610,F",
        "time,status / 1451:00,S / 919:00:00,F / 610 h,F",
        "time (h),status / 1451,S / 55140 min,F / 610,F",
        "Start,End,Status / 100,1551,R / 1551,2470,F / 0,610,F",
        "Km inicial;Km final;Motivo / 100;1551;Preventivo / 1551;2470;Correctivo / 0;610;Fallo",
        "Installed,Removed,Hours,Status / 2020-01-01,,1451,S / 2020-01-01,2020-06-01,919,F / ,,610,F",
        "Hours,Status / 1451,S / 919,F / 610,F / 0, / 0,",
        "Hours,Status / -, / 1451,S / 919,F / 610,F",
        "Hours / >1451 / 919 / 610",
        "Hours / 1451S / 919 / 610",
        "Hours / 1451 (s) / 919 (f) / 610 (f)",
        "Hours;Failed (0=yes) / 1451;1 / 919;0 / 610;0",
        "Hours;Failure (1) or suspension (0) / 1451;0 / 919;1 / 610;1",
        "Hours;Failed yes/no / 1451;no / 919;yes / 610;yes",
        "Hours;Failure;Suspension / 1451;;x / 919;x; / 610;x;",
        "Hours;Cause / 1451;Preventive change / 919;Leak / 610;Crack",
        "Time;Unit;Status / 1451;hs;S / 919;hs;F / 610;hs;F",
        "Date;Time;Hours;Status / 2024-01-01;14:30;1451;S / 2024-01-02;08:00;919;F / 2024-01-03;9:15;610;F",
        "Meter;;Result / Start;End; / 100;1551;S / 1551;2470;F / 0;610;F",
        "Pump;Hours;Hours;Status / ;at start;at end; / A;100;1551;S / A;1551;2470;F / B;0;610;F",
        "Number in State;State F or S;State End Time / 1;S;1451 / 1;F;919 / 1;F;610",
        "Hours;1451;919;610 / Status;S;F;F",
        "Failure date,Hours,Status / ,1451,S / 2020-06-01,919,F / 2020-07-01,610,F",
    ],
)
def test_the_same_three_records(text):
    assert records(text) == USUAL


@pytest.mark.parametrize(
    ("failure", "suspension"),
    [
        ("Fail", "Pass"),
        ("Failed in service", "Removed in working order"),
        ("Corrective replacement", "Scheduled change"),
        ("Replaced after failure", "Did not fail"),
        ("Falló", "No falló"),
        ("Mantenimiento correctivo", "Retirado sin fallo"),
        ("n.i.O.", "i.O."),
        ("Ausfall", "Planmäßiger Tausch"),
        ("Curatif", "Toujours en service"),
        ("HS", "Non défaillant"),
        ("Manutenção corretiva", "Troca programada"),
        ("F", "P"),
    ],
)
def test_status_phrases(failure, suspension):
    assert records(f"Hours;Status / 1451;{suspension} / 919;{failure} / 610;{failure}") == USUAL


@pytest.mark.parametrize(
    "phrase",
    ["Not running", "Replaced before failure", "Failure of another part", "Unplanned service", "Not OK"],
)
def test_a_phrase_that_could_mean_either_is_asked_about(phrase):
    with pytest.raises(Question, match=phrase):
        records(f"Hours;Status / 1451;{phrase} / 919;F / 610;F")


@pytest.mark.parametrize(
    "header",
    [
        "SMU in;SMU out",
        "Previous reading;Current reading",
        "Km entrada;Km salida",
        "Einbaustand;Ausbaustand",
        "Index début;Index fin",
        "Km na montagem;Km na desmontagem",
        "Horímetro entrada;Horímetro saída",
    ],
)
def test_usual_names_of_two_readings(header):
    assert records(f"{header};Status / 100;1551;S / 1551;2470;F / 5;615;F") == USUAL


@pytest.mark.parametrize(
    "closing",
    [
        "MTBF;993",
        "Number of failures;3",
        "Failures;3 / Suspensions;0",
        "Average life:;993 / Minimum;610",
        " / Cost of a failure;5000",
        " / ;993,33",
        "Total;2980 /  / Prepared by Ana;",
        "Printed 13/02/2024;Page 1 of 1",
    ],
)
def test_figures_below_the_table_are_not_lives(closing):
    data = read(f"Pump;Hours / A;1451 / B;919 / C;610 / {closing}")
    assert data.time.tolist() == [1451, 919, 610]
    assert data.notes[0].startswith("Left out row")


@pytest.mark.parametrize(
    "header", ["N°", "Frequency (Hz)", "Entry no", "Entry temp", "Hours lost", "PM interval (h)"]
)
def test_other_numbers_are_not_counts_or_ages(header):
    data = read(f"{header};Hours;Status / 48;1451;S / 12;919;F / 95;610;F")
    assert (data.time.tolist(), data.count, data.entry) == ([1451, 919, 610], None, None)


@pytest.mark.parametrize(
    ("start", "end", "days"),
    [
        ("Tuesday, January 13, 2015", "Friday, February 13, 2015", 31),
        ("Di 13.01.2015", "Fr 13.02.2015", 31),
        ("13Jan2015", "13FEB2015", 31),
        ("Jan 2020", "März 2020", 60),
        ("01.2020", "03.2020", 60),
        ("2020-01", "2020-03", 60),
    ],
)
def test_less_usual_dates(start, end, days):
    assert records(f"Installed;Removed;Status / {start};{end};F") == [(days, F)]


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("120 / 340 / 560", [120, 340, 560]),
        ("120 340 560", [120, 340, 560]),
        ("1 / 2 / 3 / 4", [1, 2, 3, 4]),
        ("Failures / 120 / 340", [120, 340]),
        ("Pump 3, line 2 / Horas / 120,5 / 340,25", [120.5, 340.25]),
        ("1451,5 / 919 / 610,25", [1451.5, 919, 610.25]),
        ("Heures / 1 451 / 919", [1451, 919]),
        ("1451 h / 919 h", [1451, 919]),
        ("No.,Xyz / 1,120 / 2,340 / 3,560", [120, 340, 560]),
        ("Hours / 120 / 340 / 560 / 780 / 1800", [120, 340, 560, 780]),
        ("Hours / 100 / 200 / 300", [100, 200, 300]),
        ("Unit;Hours / P1;120 / P2;50 / P3;340 / n;3", [120, 50, 340]),
        ("Unit;Hours / P1;120 / P2;50 / P3;340 / Mean;170 / Anzahl;3", [120, 50, 340]),
        ("Unit;Hours / k;120 / l;50 / m;340 / n;400", [120, 50, 340, 400]),
        ("Hours,Mode / 120,Total / 50,Partial / 340,Total", [120, 50, 340]),
        ("Failure #,Hours / 1,120 / 2,340 / 3,560", [120, 340, 560]),
        ("Cycle,Hours to failure / 1,120 / 2,340 / 3,560", [120, 340, 560]),
        ("Time,Unit / 48,hours / 3,days / 5,hours", [48, 72, 5]),
    ],
)
def test_a_bare_column_is_all_failures_and_says_so(text, times):
    data = read(text)
    assert data.time.tolist() == times
    assert data.failed.all()
    assert any("every one counts as a failure" in note for note in data.notes)


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        ("Hours,Event / 1451,0 / 919,1 / 610,1", {"failure": 1}, USUAL),
        ("Hours,Status / 1451,S / 919,P / 610,P", {"failure": "P"}, USUAL),
        ("Hours,Code / 1451,0 / 919,1 / 610,1", {"status": "Code", "failure": 1}, USUAL),
        ("Hours,Mode / 1451,None / 919,Leak / 610,Crack", {"suspension": "None"}, USUAL),
        ("Hours,Failed,Status / 1451,0,Active / 919,1,Active / 610,1,Active", {"status": "Failed"}, USUAL),
        (
            "Hours,Order type,Status / 1451,PM02,OK / 919,PM01,OK / 610,PM01,OK",
            {"status": "Order type", "failure": "PM01", "suspension": "PM02"},
            USUAL,
        ),
        (
            "Hours,Remarks / 1451,preventive swap of the seal / 919,seized / 610,seized",
            {"status": "Remarks", "failure": "seized", "suspension": "preventive swap of the seal"},
            USUAL,
        ),
        ("Failures,Xyz / 919,1451 / 610,", {"suspension_column": "Xyz"}, [*USUAL[1:], USUAL[0]]),
        ("Hours,Xyz / 919,1451 / 610,", {"suspension_column": "Xyz"}, [*USUAL[1:], USUAL[0]]),
        ("Km fitted,Km xyz,Status / 100,1551,S / 1,920,F / 0,610,F", {"end": "Km xyz"}, USUAL),
        (
            "Date,Meter,Status / 1.1.20,100,F / 1.1.21,1551,S / 1.1.22,2470,F / 1.1.23,3080,F",
            {"layout": "readings"},
            USUAL,
        ),
        (
            "Installed,Removed,Duration (h) / 2021-01-01,2022-01-01,4 / 2022-01-01,2023-01-01,9 / "
            "2021-01-01,2021-12-01,6",
            {"time": "none"},
            [(365, F), (365, F), (334, F)],
        ),
        ("Hours,Failure date / 1451, / 919,2024-01-01 / 610,2024-02-01", {"end": "Failure date"}, USUAL),
        ("Hours,Removed / 1451, / 919,2024-01-01 / 610,2024-02-01", {"end": "Removed"}, USUAL),
        (
            "Truck,Meter,Event / A,0,Installed / ,1451,PM / ,2370,Failure / B,90,Installed / ,700,Failure",
            {"layout": "readings"},
            USUAL,
        ),
        ("Hours,Censor / 1451,1 / 919,0 / 610,0", {"suspension": "1"}, USUAL),
        ("Hours,Status / 1451,1 / 919,2 / 610,2", {"failure": 2, "suspension": 1}, USUAL),
        ("Hours,Failed / 1451,2 / 919,1 / 610,1", {"suspension": 2, "failure": 1}, USUAL),
        ("1451;0 / 919;1 / 610;1", {"status": 2, "failure": 1}, USUAL),
        ("1451,0 / 919,1 / 610,1", {"separator": ",", "status": 2, "failure": 1}, USUAL),
        ("Hours,Xyz / 1451,B / 919,A / 610,A", {"status": "xyz", "failure": "A", "suspension": "B"}, USUAL),
        ("Hours,Status / 1451, / 919,F / 610,F", {"suspension": "blank"}, USUAL),
        ("Hours,Mode / 1451, / 919,Leak / 610,Crack", {"suspension": "blank"}, USUAL),
        ("Hours,Status / 1451,P / 919,C / 610,C", {"failure": "C"}, USUAL),
        ("Hours,Status / 1451,Running / 919,Replaced / 610,Replaced", {"failure": "replaced"}, USUAL),
        ("Hours,Status / 1451,S / 5,moved / 919,F / 610,F", {"ignore": ["moved"]}, USUAL),
        (
            "Hours,Comment / 1451,still running / 919,leak / 610,crack",
            {"status": "none"},
            [(1451, F), *USUAL[1:]],
        ),
        ("Hours,Cycles,Status / 1451,7,S / 919,80,F / 610,9,F", {"time": "Hours"}, USUAL),
        ("Hours,Status,,Hours,Status / 1451,S,,5,F / 919,F,,6,F / 610,F", {"time": 1, "status": 2}, USUAL),
        ("Abc,Xyz,Status / 70412,1451,S / 50933,919,F / 81120,610,F", {"time": "Xyz"}, USUAL),
        ("Hours,Status,Number / 1451,S,9 / 919,F,4 / 610,F,4", {"count": "none"}, USUAL),
        ("Hours,Status,Failures / 1451,S,3 / 919,F,2 / 610,F,5", {"count": "none"}, USUAL),
        ("Hours;Status / 1.451;S / 919;F / 610;F", {"decimal": ","}, USUAL),
        ("Hours,Status / 1.451,S / 919,F / 610,F", {"decimal": ","}, USUAL),
        ("Hours\tStatus / 1,451\tS / 919\tF / 610\tF", {"decimal": "."}, USUAL),
        ("Time,Status / 1451,S / 919,F / 36600 min,F", {"unit": "hours"}, USUAL),
        ("Hours,Status / 1451,S / ,F / 919,F / 610,F", {"skip_rows": 3}, USUAL),
        ("Hours,Status / 1451,S / 0,F / 919,F / 610,F", {"skip_rows": [3]}, USUAL),
        ("Hours,Status / 1451,S / 1,200,F / 919,F / 610,F", {"skip_rows": [3]}, USUAL),
        ("From,To,Status / 0,1451,S / 1,920,F / 0,610,F", {"layout": "readings"}, USUAL),
        ("Start,End,Hours,Status / 0,1451,1451,S / 0,919,991,F / 0,610,610,F", {"time": "none"}, USUAL),
        ("Odometer,Status / 100,F / 1551,S / 2470,F / 3080,F", {"layout": "readings"}, USUAL),
        ("Start,End / 03/04/2024,05/04/2024", {"date_order": "dmy"}, [(2, F)]),
        ("Start,End / 03/04/2024,05/04/2024", {"date_order": "mdy"}, [(61, F)]),
        ("Start,End / 2024-01-01,2024-01-11 / 2024-01-11,", {"as_of": "2024-02-01"}, [(10, F), (21, S)]),
        (
            "Xyz,Failure date / A,2024-01-01 / B,2024-01-02 / A,2024-01-11 / B,2024-02-02",
            {"layout": "readings", "asset": "Xyz"},
            [(10, F), (31, F)],
        ),
    ],
)
def test_what_is_open_is_asked_and_a_keyword_settles_it(text, answer, expected):
    with pytest.raises(Question) as asked:
        records(text)
    assert any(f"{keyword}=" in str(asked.value) for keyword in answer)
    assert records(text, **answer) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (",, / ,,", "is empty"),
        ("time,status", "no rows of data"),
        ("time,status / abc,F / 919,F", 'Row 2, column "time": "abc" is not a number'),
        ("time,status / abc,F / def,F", 'Row 2, column "time": "abc" is not a number'),
        ("abc,F / 919,F / 610,F", 'Row 1, .*"abc" is not a number'),
        ("time / 919 / broken / 610", 'Row 3, .*"broken" is not a number'),
        ("time / 919 / 610 / abc", 'Row 4, .*"abc" is not a number'),
        ("Hours / 919 / n/a / 610", 'Row 3, .*"n/a" holds no number'),
        ("time,status / 919,F / inf,F", "Row 3.*not a number"),
        ("time,status / 919,F / 1e999,F", "Row 3.*not a number"),
        ("time,status / 919,F / 12M,F", "Row 3.*not a number"),
        ("time,status / 919,F / 100-200,F", "Row 3.*not a number"),
        ("time,status / 919,F / <50,F", "Row 3.*not a number"),
        ("time,status / 919,F / 1451¹,F", "Row 3.*not a number"),
        ("time,status / 919,F / (35),F", "Row 3.*negative"),
        ("time,status / 919,F / −35,F", "Row 3.*negative"),
        ("time;status / 9,5;F / 8,5;F / 7.5;F", "Row 4.*decimal comma"),
        ("time,status / 919 h,F / 610 h,F / 70 km,F", "Row 4.*cannot be converted to hours"),
        ("time,status / 919+,F / 610,F", "Row 2.*marked as a suspension"),
        ("time,status,count / 919,F,1.5 / 610,F,2", "Row 2.*whole number"),
        ("time,status,entry / 919,F,0 / 610,F,700", "Row 3: the age at entry"),
        ("Start,End,Status / 0,900,F / 900,850,F", "Row 3.*before the start"),
        ("Start,End,Status / 0,900,F / 900,,S", "Row 3.*latest reading"),
        ("Start,End / 2024-01-01,2024-02-30 / 2024-01-01,2024-02-03", "Row 2.*not a date"),
        (
            'time,status,note / 919,F,"worn / torn / bent / old / 610,F,ok / 700,S,ok',
            "Row 2 opens a quotation mark",
        ),
        ("Machine,Hours,Failures / A,26400,16 / B,12000,3", "count of failures"),
        ("Year,Hours,Failures / 2019,8000,2 / 2020,7500,0 / 2021,8100,5", "count of failures"),
        ("Year,Failures / 2019,2 / 2020,1 / 2021,5", "may count failures"),
        ("Hours,Cumulative failures / 500,1 / 1000,4", "running total"),
        ("Pump,Hours / A,919 / Still running, / B,1451", "Row 3 is a heading"),
        ("Failures / 919 / 610 / Suspensions / 1451", "Row 4 is a heading"),
        ("Name,Colour / a,red / b,blue", "No column holds running times"),
        ("%PDF-1.7", "PDF"),
        ("<html><p>5</p></html>", "web page"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_row(text, message):
    with pytest.raises(pm.InputError, match=message):
        records(text)


def test_the_papers_table_is_read_with_its_mixed_thousands_marks():
    text = (
        "No. of order\tEquipment\tReason for stop\tStart of operation (hours)\tEnd of operation (hours)\t"
        "Hours of operation / 1\t1\tF\t0\t1,274\t1,274 / 2\t1\tF\t1,274\t3,234\t1,960 / "
        "3\t1\tR\t3,234\t4,000\t766 / 121\t32\tR\t604\t2.000\t1.396 / Times\tF\t83\t\t\t / Times\tR\t38\t\t\t"
    )
    with pytest.raises(Question) as asked:
        records(text)
    assert asked.value.choices[0].value == "none"
    assert records(text, decimal="none") == [(1274, F), (1960, F), (766, S), (1396, S)]


def test_one_column_settles_the_format_of_another():
    assert records("Start;End / 1.000;2.000,5 / 0;1.500") == [(1000.5, F), (1500, F)]
    assert records("Start,End / 01/02/2024,13/02/2024") == [(12, F)]


@pytest.mark.parametrize(
    "text",
    [
        "Installed,Failed on,Removed / 2024-01-01,2024-01-11, / 2024-01-01,,2024-01-21 / 2024-01-02,,",
        "Start,End,Status / 45292,45302,F / 45292,45312,S / 45293,45323,S",
        "Einbaudatum;Ausfalldatum;Status / 1.1.24;11.1.24;F / 12.1.24;läuft noch;S / 2.1.24;;S",
        "Start,End,Status / 20240101,20240111,F / 20240101,20240121,S / 20240102,in service,S",
    ],
)
def test_lives_between_dates(text):
    assert records(text, as_of=datetime.date(2024, 2, 1)) == [(10, F), (20, S), (30, S)]


def test_a_failure_needs_its_end_date():
    with pytest.raises(pm.InputError, match=r"Row 3.*has no end"):
        records("Start,End,Status / 2024-01-01,2024-01-05,F / 2024-01-01,,F", as_of="2024-02-01")


@pytest.mark.parametrize(
    "header",
    [
        "Failures,Suspensions",
        "Failure times (h),Censored times (h)",
        "Fallos,Censurados",
        "Failed,Running",
        "Time to failure,Time to suspension",
        "TTF,TTS",
        "F,S",
        "Failed at,Replaced at",
        "Corrective,Preventive",
        "Hours to failure,Current age",
        "Horas hasta el fallo,Horas sin fallo",
    ],
)
def test_failures_and_suspensions_side_by_side(header):
    assert records(f"{header} / 919,1451 / 610,") == [(919, F), (610, F), (1451, S)]


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Status,Qty / 100,F,2 / 200,F,1 / 200,S,30 / 300,S,0",
        "time,status,n / 100,F,2 / 200,F,1 / 200,S,30",
        "Hours,Failures,Suspensions / 100,2,0 / 200,1,30",
        "Horas,Estado,Nº de unidades / 100,F,2 / 200,F,1 / 200,S,30",
        "Heures,État,Qté / 100,F,2 / 200,F,1 / 200,S,30",
        "Hours,No. failed,No. suspended / 100,2, / 200,1,30",
        "Hours,Number failed,Number suspended / 100,2, / 200,1,30",
    ],
)
def test_counts(text):
    data = read(text)
    assert (data.time.tolist(), data.failed.tolist()) == ([100, 200, 200], [F, F, S])
    assert data.count.tolist() == [2, 1, 30]


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("Last good,Found failed,Count / ,100,2 / 100,200,3 / 200,,9", {}),
        ("Interval,Failures,Suspensions / 0-100,2,0 / 100-200,3,9", {}),
        ("Letzte Inspektion,Ausfall festgestellt,Anzahl / 0,100,2 / 100,200,3 / 200,,9", {}),
        ("Lower,Upper,Count / 0,100,2 / 100,200,3 / 200,inf,9", {}),
        ("Interval start,Interval end,Failures,Suspensions / 0,100,2,0 / 100,200,3,9", {}),
        ("From,To,Status,Count / 0,100,F,2 / 100,200,F,3 / 200,,S,9", {"layout": "inspections"}),
    ],
)
def test_inspection_intervals(text, keywords):
    data = read(text, **keywords)
    assert (data.time.tolist(), data.failed.tolist()) == ([0, 100, 200], [F, F, S])
    assert data.count.tolist() == [2, 3, 9]
    assert data.time_to.tolist() == pytest.approx([100, 200, math.nan], nan_ok=True)


@pytest.mark.parametrize("header", ["Start age,End age", "Entry,Exit", "Age at entry (h),Hours"])
def test_age_at_entry_is_not_subtracted(header):
    data = read(f"{header},Status / 400,919,F / ,610,S")
    assert (data.entry.tolist(), data.time.tolist()) == ([400, 0], [919, 610])


def test_unordered_hours_at_removal_are_lives_and_unlabelled_sums_are_not():
    assert records("Hours at removal,Status / 919,F / 1451,S / 610,F") == [(919, F), (1451, S), (610, F)]
    text = "Failures,Suspensions / 919,1451 / 610,333 / 1200, / 2729,1784"
    assert read(text).time.tolist() == [919, 610, 1200, 1451, 333]


def test_survivors_that_are_listed_at_every_inspection_count_once():
    text = "Inspection (h),Failed,Survivors / 500,1,19 / 1000,3,16 / 1500,5,11"
    with pytest.raises(Question, match="may count failures"):
        read(text)
    data = read(text, time="Inspection (h)")
    assert (data.time.tolist(), data.count.tolist()) == ([500, 1000, 1500, 1500], [1, 3, 5, 11])


def test_modes_get_one_spelling():
    data = read("Hours,Status,Failure mode / 9,F,Leak / 8,F,LEAK / 7,S,- / 6,F,Crack")
    assert data.mode.tolist() == ["Leak", "Leak", "", "Crack"]


@pytest.mark.parametrize(
    ("text", "keywords", "unit", "time"),
    [
        ("Life (km) / 50", {}, "km", 50),
        ("Life / [days] / 50", {}, "days", 50),
        ("Life / 50 Std.", {}, "hours", 50),
        ("Life (1000 km) / 50", {}, "time units", 50),
        ("Life / 50", {}, None, 50),
        ("Life (days) / 50", {"unit": "hours"}, "hours", 1200),
        ("Start,End / 2024-01-01 06:00,2024-01-02 18:00", {}, "days", 1.5),
    ],
)
def test_units(text, keywords, unit, time):
    data = read(text, **keywords)
    assert (data.unit, data.time.tolist()) == (unit, [time])


def test_rows_left_out_and_suspect_readings_are_noted():
    assert read("Time,Status / 9,F / 8,S / Total,").notes == ("Left out row 4: totals.",)
    rising = " / ".join(f"{machine},{life},F" for machine in "AB" for life in (820, 905, 960, 1110))
    assert "meter readings" in read(f"Machine,Hours,Status / {rising}").notes[0]


def test_an_unknown_unit_is_said():
    assert read("Km,Status / 12k,F / 15k,F / 18.5k,S").time.tolist() == [12_000, 15_000, 18_500]
    data = read("Life,Status / 12 rev,F / 15 rev,F / 18.5 rev,S")
    assert (data.time.tolist(), data.unit) == ([12, 15, 18.5], "time units")
    assert "not one that pmcore knows" in data.notes[0]


def test_a_row_with_neither_an_end_nor_a_status_is_still_running():
    rows = (
        "Date fitted,Date removed,Why removed / 2021-01-01,2021-01-11,Leaking / 2021-01-01,2021-01-21,Planned"
    )
    data = read(f"{rows} / 2021-01-26,,", as_of="2021-01-31")
    assert (data.time.tolist(), data.failed.tolist()) == ([10, 20, 5], [True, False, False])
    with pytest.raises(pm.InputError, match="does an empty cell mean"):
        read(f"{rows} / 2021-01-26,2021-01-30,")
