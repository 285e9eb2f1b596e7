name: program 2, saving, wake, program 9
always: { robot.state: '< 10' }
steps:
  - pulse: demo.start
  - expect: { robot.state: 1, press.state: 1, energy.program: 2, ur.moving: true, robot.power: '> 260' }
    within: 10s
  - expect: { robot.endOfWork: true, robot.state: 1, ur.moving: false }
    within: 20s
  - expect: { robot.state: 4, press.state: 4, conveyor.state: 4, air.state: 4 }
    within: 15s
  - expect: { arm.robotMode: POWER_OFF, robot.power: 150 }
  - expect: { robot.state: 5 }
    within: 15s
  - wait: 19.9s
  - expect: { robot.state: 5, ur.moving: false }
  - expect: { robot.state: 1, energy.program: 9, ur.moving: true }
    within: 1s
  - expect: { demo.running: false, robot.state: 0, press.state: 0 }
    within: 20s
  - expect: { robot.energy.program2: '> 0', robot.energy.program9: '> 0', energy.saved: '> 0' }
---
name: a protective stop is an error of the device, until it is reset
steps:
  - pulse: demo.start
  - expect: { ur.moving: true }
    within: 10s
  - fault: { ur: protectiveStop }
  - expect: { robot.state: 10, demo.running: false, ur.moving: false }
    within: 2s
  - fault: { ur: none }
  - wait: 6s
  - pulse: energy.reset
  - wait: 1s
  - pulse: demo.start
  - expect: { ur.moving: true }
    within: 15s
