aspen_folders(aspen_runtime entropy container plant mesh geometry rig)
if(ASPEN_AUTHORING)
  aspen_folders(aspen_authoring encode)
endif()
