name: a pause holds an application, and Start lets it finish
always: { robot.error: false, place.failed: false }
steps:
  - set: { robot.enable: true }
  - wait: 500ms
  - pulse: place.start
  - expect: { place.step: Carry, ur.moving: true }
    within: 20s
  - pulse: robot.pause
  - wait: 5s
  - expect: { robot.programState: Paused, place.step: Carry, ur.moving: false, cube.held: true }
  - pulse: robot.start
  - expect: { place.step: Idle, cube.x: 818..822 }
    within: 20s
---
name: a stop ends an application, and Start does not take it up again
always: { robot.error: false, check.failed: false }
steps:
  - set: { robot.enable: true }
  - wait: 500ms
  - pulse: check.start
  - expect: { check.step: Grip }
    within: 20s
  - pulse: robot.stop
  - pulse: robot.start
  - wait: 3s
  - expect: { robot.programState: Idle, check.step: Idle, robot.tcp.z: 0.029..0.031 }
---
name: after a protective stop nothing moves until it is unlocked, reset, enabled and told to
steps:
  - set: { robot.enable: true }
  - wait: 500ms
  - pulse: dataset.start
  - expect: { ur.moving: true }
    within: 2s
  - fault: { ur: protectiveStop }
  - expect: { robot.errorId: 1, robot.enable: false, dataset.step: Idle, ur.moving: false }
    within: 1s
  - pulse: robot.unlock
  - expect: { robot.unlock.message: contains 5s }
    within: 1s
  - wait: 5s
  - pulse: robot.unlock
  - expect: { robot.safetyMode: NORMAL, robot.error: true }
    within: 1s
  - pulse: robot.errorReset
  - set: { robot.enable: true }
  - wait: 3s
  - expect: { robot.programState: Idle, ur.moving: false, camera.count: 0 }
---
name: pick and place gives up when the cube is not in the picture
always: { robot.error: false, cube.held: false }
steps:
  - set: { robot.enable: true }
  - wait: 500ms
  - force: { plant.light: false }
  - pulse: place.start
  - expect: { place.failed: true, locator.message: contains not in the picture }
    within: 10s
  - expect: { place.step: Idle }
    within: 1s
