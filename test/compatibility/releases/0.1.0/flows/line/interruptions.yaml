name: the emergency stop drops every motor at once, and needs a reset
always: { plant.spoiled: 0, plant.crashes: 0 }
steps:
  - pulse: line.start
  - expect: { work.drill.run: true }
    within: 60s
  - set: { line.estop: true }
  - expect:
      line.running: false
      feed.belt.run: false
      sort.belt.run: false
      sort.sideBelt.run: false
      work.carousel.run: false
      work.drill.run: false
      work.blower.run: false
  - wait: 5s
  - set: { line.estop: false }
  - pulse: line.start
  - expect: { line.running: false, line.alarm.text: Emergency stop }
  - pulse: line.reset
  - pulse: line.start
  - expect: { line.running: true, line.alarm: false }
  - expect: { plant.finished: '>= 4' }
    within: 2min
---
name: after a restart the line waits for Start, then carries on
always: { plant.spoiled: 0, plant.crashes: 0, line.alarm: false }
steps:
  - pulse: line.start
  - wait: 60s
  - expect: { work.crane.grip: true, work.crane.turn: true }
    within: 60s
  - restart: cell
  - wait: 5s
  - expect: { line.running: false, work.crane.grip: true, sort.belt.run: false }
  - pulse: line.start
  - expect: { plant.finished: '>= 6' }
    within: 2min
