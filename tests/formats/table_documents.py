"""Tables in the forms that the fuzz test starts from."""

PLANNED = """\
Circuit ID,Device A,Port A,Device Z,Port Z,LAG,Speed,Cost ($),Latency (ms),Status,length,unit,FIT
C1,a,1,b,1,ae1,2x100G,"$1,200",2.5,In service,300,ft,500
C2,a,2,b,2,ae1,OC-192,TBD,2.5,Active,2,km,0
C3,b,3,c,1,,10GE,7,,Planned,,,
[nodes]
Router,POP,availability,mttr,status
a,X,99.95,4:30,up
b,Y,0.999,,up
[groups]
SRLG,prob_failure,repair_rate (1/d)
a/b/ae1,0.001,2
[traffic]
Source,Destination,Class,Gbps,SLA
X,Y,gold,3,99.9%
X,Y,bulk,9,
[classes]
Class,Priority,Max latency (ms)
gold,1,16
bulk,2,
[members]
SRLG,Circuits
duct,C1;a-b#2
[tunnels]
LSP,From,To,Setup BW,Path
t,a,b,1G,a > b
Total,,,1G,
"""
NO_LINK = ",a,b,c,d\na,0,2,9999,1\nb,2,0,3,9999\nc,9999,3,0,4\nd,1,9999,4,0\n"
ALIGNED = "source\ttarget\tunavailability\n\t1 \t\t 2\t .004\n\t2 \t\t 3\t .004\n"
MATRIX_A_LINE = "0 1 2 3 0 4 5 6 0\n0 2 2 3 0 4 5 7 0\n"

SEEDS = (PLANNED, NO_LINK, ALIGNED, MATRIX_A_LINE)
