"""Small timetables, each as a fields file and a filled courses file."""

TERM = 'term 2027-03-15..2027-04-11  timezone "Europe/Copenhagen"  holidays 2027-03-22\n'

NAMED = (
    f"""include "university"
{TERM}
field classroom {{ Hall (size 100), Lab (size 50), Attic (size 5) }}
field segment 1..2
field program {{ Y1, Y2 }}
field slot {{
  A = Mon 09:00-10:00, Wed 11:00-12:00
  B = Mon 14:00-16:00
}}
""",
    """Course,title,size,Teacher,segment,Y1,Y2,Room,slot
C1,Algebra,40,Dvořák,12,Core,No,Hall,A
C2,,30,Kim,11,Elective,,Lab,A
C3,,20,Kim,22,No,Core,Hall,B
""",
)

WEEKLY = (
    f"""{TERM}
field slot grid Mon..Fri 08:00-12:00 every 1h
weeks 1..4
weeks separately
""",
    """name,length,weeks,groups,classroom,slot
C1,2,1; 3,g1,R1; R2,Mon 08:00; Tue 10:00
C2,1,1-2,g1; g2,R2; R2,Fri 09:00; Fri 09:00
""",
)

CLOCKLESS = ("field slot grid 3 days 4 periods\n", "name,length,slot\nE1,1,Day 3 P2\nE2,2,Day 1 P1\n")

AWKWARD_NAMES = (
    "=1+1",
    "@home",
    "+x",
    "-x",
    "'=y",
    "</script><img src=x onerror=alert(1)>",
    "_x0041_",
    "a&b #1",
    "007",
)
AWKWARD = (
    f"{TERM}field slot {{ A = Mon 09:00-10:00 }}\nRULE r: EACH course: start > 10:00 WEIGHT 1/2\n",
    "name,times,classes,times (column),instructor,slot\n"
    + "".join(f"{name},=2,b,c,<b>T</b>,A\n" for name in AWKWARD_NAMES).replace("\n'", "\n''"),
)
