#!/usr/bin/env node
// The bundle's chunks load in no promised order, and decorators need this before any of them.
import 'reflect-metadata';

await import('./main');
