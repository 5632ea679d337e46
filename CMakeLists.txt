cmake_minimum_required(VERSION 3.18)
project(vzsim VERSION 0.1.0 LANGUAGES C ASM)

add_subdirectory(workloads)
