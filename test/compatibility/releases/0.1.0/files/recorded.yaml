# Replay it with: taktline check FLOW THIS-FILE
# The same flow gives traceHash c723054c839006fc9447be6a30984b29e40f68718472d3fd75a731f0e0b68bee

name: recorded run of line
cell: line
seed: 1
scan: 10ms
isolated: true
steps:
  - wait: 0.11s
  - pulse: line.start
  - wait: 0.02s
  - force: { line.estop: true }
  - wait: 0.07s
  - release: line.estop
  - wait: 0.01s
  - expect:
      control.atBlower: false
      control.atDrill: false
      control.atStamp: false
      control.atUnload: false
      control.blowerDone: false
      control.carrying: false
      control.colourLost: false
      control.colourSeen: false
      control.craneAtBelt: false
      control.craneDone: false
      control.delivering: false
      control.drillDone: false
      control.feedIdle: false
      control.feedLost: false
      control.feedTravel: false
      control.go: false
      control.judging: false
      control.leavingGate: false
      control.leavingIndex: false
      control.measured: false
      control.pickupLost: false
      control.pocketLost: false
      control.shiny: false
      control.sortIdle: true
      control.sortLost: false
      control.stampDone: false
      control.tall: false
      control.toPickup: false
      control.tracked: false
      control.workIdle: true
      feed.belt.pulse: false
      feed.belt.run: false
      feed.ejector.extend: true
      feed.ejector.home: false
      feed.ejector.out: false
      feed.part.present: false
      line.alarm: true
      line.alarm.text: Emergency stop
      line.estop: false
      line.feeding: false
      line.reset: false
      line.running: false
      line.start: false
      line.stop: false
      plant.beltSpeed: 1
      plant.crashes: 0
      plant.fed: 0
      plant.finished: 0
      plant.inProcess: 0
      plant.incident: ""
      plant.perMinute: 0
      plant.rejected: 0
      plant.spoiled: 0
      sort.belt.pulse: false
      sort.belt.run: false
      sort.colour.aluminium: false
      sort.colour.blue: false
      sort.colour.enable: false
      sort.colour.red: false
      sort.colour.teach: false
      sort.colour.unknown: false
      sort.ejector.extend: false
      sort.ejector.home: true
      sort.ejector.out: false
      sort.gate1.extend: false
      sort.gate1.home: true
      sort.gate1.out: false
      sort.gate2.extend: false
      sort.gate2.home: true
      sort.gate2.out: false
      sort.height.measure: false
      sort.height.volts: 0
      sort.metal.present: false
      sort.part.present: false
      sort.sideBelt.pulse: false
      sort.sideBelt.run: false
      work.blower.run: false
      work.carousel.index: true
      work.carousel.run: false
      work.crane.down: false
      work.crane.grip: false
      work.crane.home: true
      work.crane.lower: false
      work.crane.turn: false
      work.crane.turned: false
      work.crane.up: true
      work.drill.run: false
      work.drillLift.extend: false
      work.drillLift.out: false
      work.lock.extend: false
      work.lock.home: true
      work.lock.out: false
      work.pickup.present: false
      work.pocket.present: false
      work.stampLift.extend: false
      work.stampLift.out: false
