# One line for each file here.
qpcp_registry(qpcp_datasets LayoutInfo layouts ${CMAKE_CURRENT_LIST_DIR}
  karaoke
  sisec
  musdb
  folders
  demo
  scores
)
