"""A small file of our own in each format. The tests work out its values apart from the code."""

TABLE = """kind,at,from,to,value,sigma,set,instrument_height,target_height,dx,dy,dz,cxx,cxy,cxz,cyy,cyz,czz
distance,,A,B,100.000,0.01,,,,,,,,,,,,
slope,,A,B,100.5,3mm+2ppm,,5.2,6,,,,,,,,,
direction,,A,B,10 20 30,2,7,,,,,,,,,,,
angle,A,B,C,90-00-36,5,,,,,,,,,,,,
azimuth,,A,C,S 10 00 00 W,,,,,,,,,,,,,
vector,,A,C,,,,,,10,20,30,1e-4,0,0,4e-4,0,9e-4
"""
STARNET = """.3D
.UNITS FeetUS DMS
.ORDER EN FromAtTo
C A 2000 1000 50 ! ! *  'a disk
E B 52.5 0.01
M B-A-C 90-00-36 100 89-00-00 & 0.02 ! 5.2/6  # a comment
DB A
DN B 0.0000
DM C 90.0036 100 ?
DE
TB A
T B 180-00-00 10 90-00-00
T C 90-00-00 20 90-00-00 *
TE D 45-00-00 E
L A-B 2.5 300
.GPS WEIGHT STDERRCORR
.GPS FACTOR 2 VERT 3
G1 A-C 1 2 3
G2 0.01 0.02 0.03
G3 0.5 0 0
"""
RW5 = """JB,NMJOB,DT07-22-2004,TM13:13:51
MO,AD0,UN1,SF1.00000000,EC1,EO0.0,AU0
SP,PN1,N 100.0,E 200.0,EL5.0,--DISK, BRASS
OC,OP1
LS,HI1.5,HR1.6
BK,OP1,BP2,BS,BC0.0000
BD,OP1,FP2,AR359.5958,ZE90.0010,SD50.001
FD,OP1,FP3,AR90.0004,ZE89.0000,SD70.000
FR,OP1,FP3,AR270.0000,ZE271.0006,SD70.002
BR,OP1,FP2,AR180.0006,ZE270.0000,SD50.003
"""
RTK = """MO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0
BP,PNBASE,LA0.000000000000,LN0.000000000000,EL11.6000,AG1.5000,PA0.1000,ATAPC,SRBASE,--
LS,HR2.0000
GPS,PN5,LA0.000010000000,LN0.000000000000,EL13.000000,--
G1,BPBASE,PN5,DX1.40000,DY0.00000,DZ3.07150
G2,VX0.00000400,VY0.00000100,VZ0.00000200
G3,XY0.00000010,XZ0.00000020,YZ0.00000030
"""
GSI = """410001+00000021 42....+000000A1 43....+00001500
110002+000000B2 21.322+10000000 22.322+09900000 31..00+00050000 51..1.+0000+000 87..10+00001600
110003+000000B2 21.322+30000200 22.322+30100000 31..00+00050002 51..1.+0000+000 87..10+00001600
110004+000000C3 21.324+12030150 22.324+09000000 31..06+00123456
"""
GSI_LEVEL = """410001+?......2
110002+00000BM1 83..58+10000000
110003+00000BM1 32...8+02000000 331.08+00150000
110004+00000001 32...8+03000000 332.08+00100000
110005+00000001 32...8+03000000 336.08+00100010
110006+00000BM1 32...8+02000000 335.08+00150030
110007+00000001 574..8+05000000 83..08+10050010
110008+00000001 32...8+01000000 331.08+00120000
110009+00000BM2 32...8+01000000 332.08+00140000
"""


def m5(*records):
    """Each is a label, and perhaps a code, its value and a distance."""

    def block(code, value):
        return f"{code:<2} {value:>14} m   " if value else " " * 22

    def line(place, label, code="", value="", distance=""):
        return (
            f"For M5|Adr {place:>5}|{label:<31}|{block(code, value)}|{block('HD', distance)}|{' ' * 22}| \n"
        )

    return "".join(line(place, *record) for place, record in enumerate(records, 1))


DINI = m5(
    ("TO  Start-Line         BF     1",),
    ("KD1      BM1", "Rb", "1.50000", "20.0"),
    ("KD1        7", "Rz", "1.20000", "5.0"),
    ("KD1      BM2#####", "Rf", "1.90000", "30.0"),
    ("KD1      BM2", "Rf", "1.00000", "30.0"),
    ("TO  End-Line                  1",),
)
G_FILE = """AXX2020 1 12020 1 1
B2020 7 1 0 02020 7 12359 2 page5 v1404.11IGS     227 1 2 27NGS   2020 7 9IFDDPF
C00010002    1000000   10   -2000000   20    3000000   30 W1830AAAAAW1830ABBBB
C00010003    4000000   10    5000000   10    6000000   10RW1830AAAAAW1830ACCCC
D  1  2  5000000  1  3        0  1  4  2000000  1  5        0  1  6        0
D  2  3        0  2  4        0  2  5        0  2  6        0  3  4        0
D  3  5        0  3  6        0  4  5        0  4  6        0  5  6        0
"""
B_FILE = """AB1234*80*0001CITY HALL                     39060000000N084300000000W       OHAA
000020*86*0001   200000K  N88       -34000    166000A41A
"""
A_FILE = "CC        0001  0.10  0.20                  39060000100N084300000000W 19985 \nVS   2.000   3.000\n"


def gvx_vector(name, end):
    return f"""<GNSS_VECTOR><ID>{name}</ID><INITIAL_POINT_ID>P1</INITIAL_POINT_ID>
<TERMINAL_POINT_ID>{end}</TERMINAL_POINT_ID><OBSERVATION_TIME><START>2022-07-02T10:00:00</START></OBSERVATION_TIME>
<QUALITY_CONTROL><ORBIT><REFERENCE_SYSTEM_ID>2</REFERENCE_SYSTEM_ID></ORBIT></QUALITY_CONTROL>
<ECEF_DELTAS><DX>1</DX><DY>2</DY><DZ>3</DZ></ECEF_DELTAS><CORRELATION_MATRIX><SDX>0.01</SDX><SDY>0.02</SDY>
<SDZ>0.03</SDZ><PXY>0.5</PXY><PXZ>0</PXZ><PYZ>0</PYZ></CORRELATION_MATRIX></GNSS_VECTOR>"""


GVX = f"""<GVX VERSION="1.0"><!-- <POINT> -->
<REFERENCE_SYSTEM><ID>1</ID><NAME>NAD 83(2011)</NAME></REFERENCE_SYSTEM>
<REFERENCE_SYSTEM><ID>2</ID><NAME>IGS14</NAME></REFERENCE_SYSTEM>
<POINT><ID>P1</ID><NAME>A</NAME></POINT><POINT><ID>P2</ID><NAME>B</NAME></POINT><POINT><ID>P3</ID><NAME>B</NAME></POINT>
{gvx_vector("V1", "P2")}
{gvx_vector("V2", "P3")}
<SESSION ID="S" TOTAL_VECTORS="2"><CROSS_CORRELATION_MATRIX ORDER="XYZ">
<CCM_BLOCK VECTOR_ID_ROW="V1" VECTOR_ID_COL="V2"><CORRELATIONS>0,0.1,0,0,0,0,0,0,0</CORRELATIONS></CCM_BLOCK>
</CROSS_CORRELATION_MATRIX></SESSION></GVX>
"""
JOBXML = """<JOBFile><FieldBook>
<AtmosphereRecord ID="1"><PPM>10</PPM></AtmosphereRecord>
<StationRecord ID="2"><StationName>A</StationName><TheodoliteHeight>1.5</TheodoliteHeight>
<AtmosphereID>1</AtmosphereID></StationRecord>
<TargetRecord ID="3"><PrismConstant>-0.03</PrismConstant><TargetHeight>2</TargetHeight></TargetRecord>
<PointRecord ID="4"><Name>B</Name><Method>DirectReading</Method><Circle><HorizontalCircle>10.5</HorizontalCircle>
<VerticalCircle>90</VerticalCircle><EDMDistance>1000</EDMDistance></Circle>
<StationID>2</StationID><TargetID>3</TargetID></PointRecord>
<PointRecord ID="5"><Name>C</Name><Method>DirectReading</Method><Deleted>true</Deleted><Circle/></PointRecord>
</FieldBook></JOBFile>
"""
FIELD_BOOK = (
    "from,to,azimuth,angle,distance,elevation\nA,AZ,10,,,\nA,B,,80,100,800\nB,C,,270,50,0\nC,D,200,20,,\n"
)
SAMPLES = {
    "table": (TABLE,),
    "field book": (FIELD_BOOK,),
    "starnet": (STARNET,),
    "rw5": (RW5,),
    "rtk": (RTK,),
    "gsi": (GSI,),
    "gsi level": (GSI_LEVEL,),
    "dini": (DINI,),
    "g-file": (G_FILE,),
    "b-file": (B_FILE, G_FILE),
    "a-file": (A_FILE, G_FILE, B_FILE),
    "gvx": (GVX,),
    "jobxml": (JOBXML,),
}
