/** What a new function block offers in its dialog. */
export const USUAL_FUNCTIONS = `# The tool: a Robotiq 2F-85. Set your own.
set_tcp(p[0, 0, 0.16, 0, 0, 0])
set_payload(1.0, [0, 0, 0.06])

# The pose in reals 0 to 5, raised by real 6.
def raised_pose():
  local target = user_pose()
  target[2] = target[2] + user_real[6]
  return target
end

def run_function(id):
  if id == 1:
    # Answers with the user data that it was sent, to test the link.
    answer_bool(0, user_bool[0])
    answer_int(0, user_int[0])
    answer_real(0, user_real[0])
  elif id == 2:
    # Home.
    movej([0, -1.5708, -1.5708, -1.5708, 1.5708, 0])
  elif id == 3:
    # To the joint angles in reals 0 to 5.
    movej(user_joints())
  elif id == 4:
    # In a straight line to a pose.
    movel(raised_pose())
  elif id == 5:
    # By joints to a pose.
    movej(raised_pose())
  elif id == 6:
    # Sets the digital output int 0 to bool 0.
    set_standard_digital_out(user_int[0], user_bool[0])
  elif id == 7:
    # Freedrive, until the call is ended.
    freedrive_mode()
    while True:
      sync()
    end
  else:
    unknown_function()
  end
end
`;
