- id: semver-bot
  name: semver-bot
  description: Judge the working tree as a pull request into the default branch.
  entry: semver-bot check
  language: python
  always_run: true
  pass_filenames: false
