name: the shipped sequence carries a ball in each cycle
always: { plant.collisions: 0, plant.ballsDropped: 0 }
steps:
  - set: { play.target: 8 }
  - pulse: arm.start
  - expect: { arm.mode: 1 }
  - expect: { arm.mode: 0 }
    within: 90s
  - expect: { play.cycles: 8, plant.ballsDelivered: 8, arm.pose: 0 }
---
name: a move that would collide is refused, and is no error
always: { plant.collisions: 0, arm.fault: false }
steps:
  - wait: 100ms
  - set: { arm.goalPose: 10 }
  - pulse: arm.goToPose
  - expect: { arm.pose: 10, arm.busy: false }
    within: 3s
  - pulse: arm.A.to0
  - expect: { arm.A.free: false, arm.A.valve: true, arm.message: contains collide }
