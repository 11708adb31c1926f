aspen_folders(aspen_authoring .)
