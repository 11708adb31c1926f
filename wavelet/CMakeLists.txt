aspen_folders(aspen_runtime .)
