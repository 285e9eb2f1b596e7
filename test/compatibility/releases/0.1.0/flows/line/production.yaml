name: Start alone sets the line going
always: { plant.spoiled: 0, plant.crashes: 0, line.alarm: false }
steps:
  - wait: 5s
  - expect: { line.running: false, plant.fed: 0 }
  - pulse: line.start
  - expect: { line.running: true, plant.fed: 1, feed.belt.run: true }
    within: 1s
  - expect: { plant.finished: '>= 1', plant.rejected: '>= 1' }
    within: 60s
  - wait: 2min
  - expect: { plant.perMinute: '>= 4' }
---
name: Stop finishes the pucks that are on the line
always: { plant.spoiled: 0, line.alarm: false }
steps:
  - pulse: line.start
  - wait: 70s
  - pulse: line.stop
  - expect: { line.running: true, line.feeding: false }
  - expect: { line.running: false }
    within: 90s
  - wait: 1s
  - expect: { plant.inProcess: 0, feed.belt.run: false, sort.belt.run: false, work.carousel.run: false }
