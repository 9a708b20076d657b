site_name: Gridtally
site_description: Who owes what for the grid
site_dir: build/site
use_directory_urls: false
theme:
  name: material
  font: false # nothing is fetched from elsewhere
  features: [navigation.tabs, navigation.footer, search.highlight, content.code.copy]
plugins: [search]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, { toc: { permalink: true } }]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
