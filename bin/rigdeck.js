#!/usr/bin/env node
import "../dist/rigdeck.js";
