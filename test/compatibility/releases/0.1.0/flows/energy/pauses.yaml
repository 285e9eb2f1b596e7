name: the shift stops for breakfast, and all are ready at 09:15
always: { energy.late: false }
steps:
  - set: { shift.run: true }
  - expect: { ur.moving: true }
    within: 10s
  - expect: { energy.plan.time: '09:00', energy.paused: true }
    within: 60s
  - wait: 5min
  - expect: { robot.state: 8, press.state: 8, conveyor.state: 8, air.state: 8, arm.robotMode: POWER_OFF }
  - expect: { energy.power: 93 }
  - wait: 599s
  - expect: { air.state: 0, robot.state: 9, press.state: 9 }
  - expect: { energy.plan.time: '09:15', energy.ready: true }
    within: 1.1s
  - expect: { ur.moving: true }
    within: 1s
---
name: a pause that is ended early wakes the air first
always: { energy.late: false }
steps:
  - set: { energy.pauseTime: 3600 }
  - pulse: energy.startPause
  - wait: 3min
  - pulse: energy.endPause
  - wait: 89s
  - expect: { air.state: 9, robot.state: 8, press.state: 8, energy.paused: true }
  - expect: { energy.ready: true, energy.paused: false }
    within: 242s
