name: a slow ejector raises an alarm
seed: 7
always: { plant.spoiled: 0 }
steps:
  - pulse: line.start
  - wait: 60s
  - expect: { plant.finished: '>= 1', line.alarm: false }
  - fault: { feed.ejector: slow }
  - expect: { line.alarm: true, line.alarm.text: contains feed.ejector, line.running: false }
    within: 30s
  - fault: { feed.ejector: none }
  - pulse: line.reset
  - pulse: line.start
  - wait: 60s
  - expect: { line.alarm: false, plant.finished: '>= 4' }
---
name: a stuck sensor raises an alarm
always: { plant.spoiled: 0 }
steps:
  - pulse: line.start
  - fault: { sort.part: stuckOn }
  - expect: { line.alarm.text: contains sort.part }
    within: 30s
---
name: a dead drill shows in no signal, and spoils every aluminium puck
always: { line.alarm: false, plant.finished: 0 }
steps:
  - fault: { work.drill: dead }
  - pulse: line.start
  - expect: { plant.spoiled: 2, plant.incident: contains without being drilled }
    within: 2min
