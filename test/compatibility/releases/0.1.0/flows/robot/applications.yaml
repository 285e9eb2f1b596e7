name: the object check finds the chosen object, and puts it back
always: { robot.error: false, check.failed: false, object2.drops: 0 }
steps:
  - set: { plant.slipPercent: 0, check.object: 2, robot.enable: true }
  - expect: { apps.ready: true }
    within: 1s
  - pulse: check.start
  - expect: { check.step: Look, object2.held: true, object1.held: false }
    within: 20s
  - expect: { check.step: Idle }
    within: 20s
  - expect: { check.present: true, check.missing: false, check.widthMm: 54.5..55.5 }
  - expect: { object2.held: false, object2.x: 699..701, object2.y: 299..301 }
---
name: the object check goes no further with an object that it has dropped
always: { robot.error: false, check.present: false, check.seen: false }
steps:
  - set: { plant.slipPercent: 100, check.object: 3, robot.enable: true }
  - expect: { apps.ready: true }
    within: 1s
  - pulse: check.start
  - expect: { check.step: Idle, check.missing: true, object3.drops: 1 }
    within: 30s
---
name: the dataset capture takes a picture at each pose, also at one taught in freedrive
always: { robot.error: false, dataset.failed: false }
steps:
  - set: { robot.enable: true }
  - expect: { apps.ready: true, dataset.poses: 4 }
    within: 1s
  - pulse: freedrive.begin
  - wait: 100ms
  - set: { ur.push.z.minus: true }
  - expect: { robot.tcp.z: '< 0.4' }
    within: 3s
  - set: { ur.push.z.minus: false }
  - wait: 200ms
  - pulse: [dataset.store, freedrive.end]
  - expect: { apps.ready: true, dataset.poses: 5 }
    within: 1s
  - pulse: dataset.start
  - expect: { dataset.step: Picture, dataset.row: 1, plant.light: true, robot.tcp.x: 0.6199..0.6201 }
    within: 10s
  - expect: { dataset.step: Picture, dataset.row: 5, robot.tcp.z: 0.39..0.4 }
    within: 20s
  - expect: { dataset.step: Idle, camera.count: 5, plant.light: false }
    within: 10s
---
name: pick and place puts the cube on the target
always: { robot.error: false, place.failed: false, cube.drops: 0 }
steps:
  - set: { robot.enable: true }
  - expect: { apps.ready: true, cube.x: 580..660 }
    within: 1s
  - pulse: place.start
  - expect: { cube.held: true }
    within: 20s
  - expect: { place.step: Idle }
    within: 20s
  - expect: { cube.held: false, cube.x: 818..822, cube.y: -322..-318 }
