name: the flange is drilled, milled and cut out
always: { table.crashes: 0, cnc.alarm: false }
steps:
  - pulse: cnc.start
  - expect: { cnc.jobs: 1 }
    within: 90s
  # Two turns of radius 35, less the part of the helix above the sheet, and a square of 180 with corners of radius 20.
  - expect: { table.holes: 6, table.cutLength: 1030..1045, spindle.rpm: 0, cutter.on: false }
---
name: three holes with external parameters
always: { table.crashes: 0, cnc.alarm: false }
steps:
  - command:
      model: cnc
      action: load
      text: |
        N001 M63
        N005 G00 X100 Y100 F300
        N010 EXW60=3600 EXF61=100
        N020 M60
        N030 G01 X110 Y110
        N040 M60
        N030 G01 X120 Y120 A35
        N040 EXW60=1800 EXF61=60 EXF62=50
        N050 M60
  - pulse: cnc.start
  - expect: { table.holes: 1, table.holeX: 99.99..100.01, table.holeY: 99.99..100.01, spindle.rpm: 3600 }
    within: 20s
  - expect: { table.holes: 3, table.holeX: 119.99..120.01, table.holeY: 119.99..120.01, spindle.rpm: 1800 }
    within: 60s
  - expect: { cnc.jobs: 1, table.holeDepth: 49.95..50.05 }
    within: 60s
