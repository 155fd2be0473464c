"""A small file of each format, with the quirks that real ones have."""

ZOO_GML = """graph [
  label "Toy" Note "a [bracket] and a # sign"
  node [ id 0 label "K&#246;ln" Country "Germany" Longitude 6.96 Latitude 50.94 Internal 1 ]
  node [ id 1 label "Paris" Longitude 2.35 Latitude 48.86 ]
  node [ id 2 label "None" hyperedge 1 ]
  node [ id 3 label "None" ]
  # the next two are parallel, and nothing flags a multigraph
  edge [ source 0 target 1 LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 10000000000.0 ]
  edge [ source 0 target 1 LinkLabel "OC-192c" ]
  edge [ source 1 target 2 id "e0" ]
  edge [ source 2 target 2 ]
]
"""

ZOO_GRAPHML = """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label" attr.type="string"/>
  <key id="d1" for="node" attr.name="Longitude" attr.type="double"/>
  <key id="d2" for="node" attr.name="Latitude" attr.type="double"/>
  <key id="d3" for="edge" attr.name="LinkSpeedRaw" attr.type="double"/>
  <key id="d4" for="edge" attr.name="key" attr.type="int"/>
  <graph edgedefault="undirected">
    <node id="0"><data key="d0">Köln</data><data key="d1">6.96</data><data key="d2">50.94</data>
    </node>
    <node id="1"><data key="d0">Paris</data><data key="d1">2.35</data><data key="d2">48.86</data>
    </node>
    <node id="2"><data key="d0">None</data></node>
    <node id="3"><data key="d0">None</data></node>
    <edge source="0" target="1"><data key="d3">10000000000.0</data><data key="d4">0</data></edge>
    <edge source="0" target="1"><data key="d4">0</data></edge>
    <edge source="1" target="2"/>
    <edge source="2" target="2"/>
  </graph>
</graphml>
"""

YED = """<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">
  <key for="node" id="d6" yfiles.type="nodegraphics"/>
  <key for="edge" id="d9" yfiles.type="edgegraphics"/>
  <key for="edge" id="d8" attr.name="reliability"><default>0.9</default></key>
  <graph edgedefault="directed" id="G">
    <node id="n0"><data key="d6"><y:ShapeNode><y:Geometry x="10" y="20"/>
      <y:NodeLabel>Core
router<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
    <node id="n1" yfiles.foldertype="group">
      <data key="d6"><y:GroupNode><y:NodeLabel>Site</y:NodeLabel></y:GroupNode></data>
      <graph edgedefault="directed" id="n1:">
        <node id="n1::n0"><data key="d6"><y:NodeLabel>East</y:NodeLabel></data></node>
        <node id="n1::n1"><data key="d6"><y:NodeLabel>West</y:NodeLabel></data></node>
      </graph>
    </node>
    <edge source="n0" target="n1::n0"><data key="d8">0.5</data></edge>
    <edge source="n0" target="n1::n1"><data key="d9"><y:EdgeLabel>10G</y:EdgeLabel></data></edge>
  </graph>
</graphml>
"""

SNDLIB = """?SNDlib native format; type: network; version: 1.0
# network toy
META (
  unit  = MBITPERSEC
  origin = made up (for a test)
)
NODES (
  Oslo ( 10.75 59.91 )
  Bergen ( 5.32 60.39 )
  Bodo ( 14.40 67.28 )
)
LINKS (
  L1 ( Oslo Bergen ) 155.00 0.00 0.00 0.00 ( 622.00 40.00 2488.00 90.00 )
  L2 ( Bodo Oslo ) 0.00 0.00 3.00 0.00 ( )
)
DEMANDS (
  D1 ( Oslo Bodo ) 1 12.50 UNLIMITED
  D2 ( Bergen Bodo ) 1 4.00 3
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L2 )
  )
)
"""

SNDLIB_XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Oslo"><coordinates><x>10.75</x><y>59.91</y></coordinates></node>
   <node id="Bergen"><coordinates><x>5.32</x><y>60.39</y></coordinates></node>
   <node id="Bodo"><coordinates><x>14.4</x><y>67.28</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Oslo</source><target>Bergen</target>
    <preInstalledModule><capacity>155.0</capacity><cost>0.0</cost></preInstalledModule>
    <additionalModules><addModule><capacity>622.0</capacity><cost>40.0</cost></addModule>
     <addModule><capacity>2488.0</capacity><cost>90.0</cost></addModule></additionalModules>
   </link>
   <link id="L2"><source>Bodo</source><target>Oslo</target><routingCost>3.0</routingCost></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Oslo</source><target>Bodo</target><demandValue> 12.5 </demandValue>
   <admissiblePaths><admissiblePath id="P_0"><linkId>L2</linkId></admissiblePath></admissiblePaths>
  </demand>
  <demand id="D2"><source>Bergen</source><target>Bodo</target><demandValue>4</demandValue>
   <maxPathLength>3</maxPathLength>
  </demand>
 </demands>
</network>
"""

REPETITA = """NODES 3
label x y
0_Rome 12.5 41.9
1_Bari 16.87 41.12
2_None 0.0 0.0

EDGES 4
label src dest weight bw delay
edge_0 0 1 10 1000000 630
edge_1 1 2 5 2500 10
edge_2 1 0 20 500000 630
edge_3 2 1 5 2500 10
"""

REPETITA_DEMANDS = "DEMANDS 2\nlabel src dest bw\ndemand_0 2 0 300\ndemand_1 0 1 45\n"

ROCKETFUEL = """Lima,+Peru12 Cusco,+Peru7 2.5
Lima,+Peru12 Lima,+Peru13 1
Cusco,+Peru7 Lima,+Peru12 4
Lima,+Peru13 Lima,+Peru12 1
"""

PYNTM = """INTERFACES_TABLE
node_object_name remote_node_object_name name cost capacity circuit_id
P Q one 4 100 1
P Q two 6 50 2
Q P two 6 50 2
Q P one 5 100 1
Q R three 1 10 3
R Q three 1 10 3

NODES_TABLE
name lon lat
Q 31 -177
P 25 0

DEMANDS_TABLE
source dest traffic name
P R 20 first
P R 5 second

RSVP_LSP_TABLE
source dest name
P R tunnel
""".replace(" ", "\t")

NET2PLAN_OLD = """<?xml version="1.0" encoding="utf-8"?><network name="Toy">
 <physicalTopology>
  <node name="Vigo" xCoord="-8.72" yCoord="42.24"/><node name="Lugo" xCoord="-7.56" yCoord="43.01"/>
  <link originNodeId="1" destinationNodeId="0" linkCapacityInErlangs="25" linkLengthInKm="150"/>
  <link originNodeId="0" destinationNodeId="1" linkCapacityInErlangs="30" linkLengthInKm="150"/>
 </physicalTopology>
 <demandSet>
  <demandEntry ingressNodeId="0" egressNodeId="1" offeredTrafficInErlangs="2"/></demandSet>
 <srgInfo><srg mttf="8748" mttr="12"><linkEntry id="1"/><nodeEntry id="0"/></srg></srgInfo>
</network>
"""

NET2PLAN = """<?xml version='1.0' encoding='UTF-8'?>
<network name="Toy" version="5">
 <node id="4" xCoord="0" yCoord="1" name="Vigo"/><node id="7" xCoord="2" yCoord="1" name="Lugo"/>
 <layer id="1" name="WDM" isDefaultLayer="false">
  <link id="8" originNodeId="4" destinationNodeId="7" capacity="80" lengthInKm="150"/>
 </layer>
 <layer id="2" name="IP" isDefaultLayer="true" linkCapacityUnitsName="Gbps"
        demandTrafficUnitsName="Mbps">
  <link id="10" originNodeId="4" destinationNodeId="7" capacity="10" lengthInKm="150">
   <attribute key="igp-linkWeight" value="3"/></link>
  <link id="11" originNodeId="7" destinationNodeId="4" capacity="10" lengthInKm="150">
   <attribute key="igp-linkWeight" value="3"/></link>
  <demand id="12" ingressNodeId="7" egressNodeId="4" offeredTraffic="900"/>
  <sourceRouting><route id="13" demandId="12"/></sourceRouting>
 </layer>
 <srg id="14" meanTimeToFailInHours="500" meanTimeToRepairInHours="6" nodes="" links="10 11"/>
</network>
"""

EDGE_LIST = "0 1 {'rel': 0.9, 'capacity': np.float64(5.0)}\n1 10 {}\n2 1 {'srlg': ['a', 'b']}\n"
ADJACENCY_LIST = "#tool.py\n# GMT Mon Jan  1 00:00:00 2024\n# \nb a c\na c\nc\nlone\n"
NODE_LINK = """{"directed": false, "graph": {}, "nodes": [{"id": "b", "pos": [0, 1]}, {"id": "a"}],
"links": [{"source": "a", "target": "b", "bandwidth": "10Gbps", "key": 0}]}"""
LINK_TABLE = 'Links;;\nFrom;To;Reliability (%);Bandwidth\n"A;1";B;99,9;1.500,5\nB;C;95;20\n'
MATRIX = ",b,a,c\na,2,0,3\nb,0,2,0\nc,0,3,0\n"

DOT = """/* cabling plan */ strict graph "metro" {
  graph [rankdir=LR]; node [shape=box, label="\\N"]; edge [capacity="10Gbps"]
  a [pos="1,2!", reliability=0.99]
  "core-1":swp1 -- a:swp2:n -- b [penwidth=2]  // a chain
  subgraph cluster_0 { edge [capacity="1Gbps"]; b -- {c; d} }
  d -- a
  a -- d [reliability=.5]
  c -- d [style=invis]
}
"""
GEXF = """<?xml version='1.0' encoding='UTF-8'?>
<gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
 <graph defaultedgetype="undirected" mode="static">
  <attributes class="edge" mode="static">
   <attribute id="r" title="reliability" type="double"><default>0.5</default></attribute>
  </attributes>
  <nodes>
   <node id="0" label="Köln"><viz:position x="15.5" y="40.0" z="0.0"/></node>
   <node id="1" label="Bonn"/>
  </nodes>
  <edges>
   <edge id="0" source="0" target="1"><attvalues><attvalue for="r" value="0.9"/></attvalues></edge>
   <edge id="1" source="1" target="0" weight="2.0"/>
  </edges>
 </graph>
</gexf>
"""
PAJEK = """% saved by Pajek
*Vertices 4
1 "New York" 0.1 0.2 0.5 ic Red
2 "Boston" 0.3 0.4 0.5 box
*Arcs
*Edges
1 2 1 c Blue
2 1 1
*Edgeslist
3 1 2
"""
TGF = "1 Alpha\n2 Beta\n3 Gamma\n#\n1 2\n2 3\n3 1\n"
COUNTED = "# a ring with a chord\n4\n5\n1 2 400\n2 3 700\n3 4 150\n4 1 90\n1 3 20\n"
CYTOSCAPE = """{"elements": {"nodes": [{"data": {"id": "a"}, "position": {"x": 1, "y": 2}},
{"data": {"id": "b"}}], "edges": [{"data": {"source": "b", "target": "a", "capacity": 4}}]}}"""
ADJACENCY_DATA = """{"directed": false, "graph": [], "nodes": [{"id": "a"}, {"id": "b"}],
"adjacency": [[{"id": "b", "rel": 0.5}], [{"id": "a", "rel": 0.5}]]}"""

NETWORKS = {
    "dot": DOT,
    "gexf": GEXF,
    "pajek": PAJEK,
    "tgf": TGF,
    "counted": COUNTED,
    "edgelist-header": "Left\tRight\tcapacity\nr1\tr2\t10\nr2 \t r3  40\n",
    "json-cytoscape": CYTOSCAPE,
    "json-adjacency": ADJACENCY_DATA,
    "gml": ZOO_GML,
    "graphml": ZOO_GRAPHML,
    "yed": YED,
    "sndlib": SNDLIB,
    "sndlib-xml": SNDLIB_XML,
    "repetita": REPETITA,
    "rocketfuel": ROCKETFUEL,
    "pyntm": PYNTM,
    "net2plan-old": NET2PLAN_OLD,
    "net2plan": NET2PLAN,
    "edgelist": EDGE_LIST,
    "adjlist": ADJACENCY_LIST,
    "json": NODE_LINK,
    "table": LINK_TABLE,
    "matrix": MATRIX,
}
