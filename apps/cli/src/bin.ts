#!/usr/bin/env node
// The bundle's chunks load in no promised order, and decorators need this before any of them.
import 'reflect-metadata';
import { setFlagsFromString } from 'node:v8';

// What a stream holds between two events outlives the young generation. On a machine with much
// memory, V8 would let that garbage grow to three times the live heap before it collects.
setFlagsFromString('--heap-growing-percent=50');

await import('./main');
