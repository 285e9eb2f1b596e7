name: the guard stops the crash test, and juggling goes on after a back-off and a reset
always: { plant.collisions: 0 }
steps:
  - wait: 100ms
  - pulse: juggler.crashTest
  - expect: { guard.safeToRun: false, guard.rule: arms }
    within: 10s
  - wait: 500ms
  - expect: { leftArm.state: errorStop, leftArm.position: 30..38 }
  - pulse: juggler.backOff
  - expect: { leftArm.position: -0.1..0.1, juggler.backsOff: false, guard.safeToRun: false }
    within: 3s
  - pulse: guard.reset
  - wait: 100ms
  - pulse: juggler.start
  - expect: { guard.safeToRun: true, plant.catches: '>= 3' }
    within: 8s
---
name: a drive that leaves OPERATIONAL stops all five, and nothing restarts by itself
always: { plant.collisions: 0 }
steps:
  - pulse: juggler.start
  - expect: { plant.catches: 6 }
    within: 15s
  - fault: { rightLift: notOperational }
  - expect: { guard.rule: data, leftArm.drive.velocity: 0, leftLift.drive.velocity: 0, rightLift.drive.velocity: 0 }
    within: 60ms
  - fault: { rightLift: none }
  - wait: 100ms
  - pulse: guard.reset
  - wait: 3s
  - expect: { guard.safeToRun: true, juggler.step: Idle, juggler.halted: false }
---
name: a swapped drive cannot be reset
steps:
  - fault: { feeder: swapped }
  - wait: 100ms
  - pulse: guard.reset
  - wait: 100ms
  - expect: { guard.safeToRun: false, guard.rule: integrity, guard.reason: contains serial number }
