name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - name: Test the library
        run: mvn -B -Plint verify
      - name: Test the adapters
        run: |
          mvn -B -q jar:jar install:install
          mvn -B -ntp -Plint -f adapters/pom.xml verify
